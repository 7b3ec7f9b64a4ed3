/* ---- Making, loading and saving --------------------------------------------------------------- */

/* Where an arena's handle lies, or NULL if not even its refusal fits. */
static kilolearn *handle_in(const void *arena, size_t arena_bytes) {
  size_t padding = (0 - (uintptr_t)arena) % ALIGNMENT;
  return arena && arena_bytes >= padding + sizeof(int) ? (kilolearn *)(void *)((u8 *)arena + padding) : NULL;
}

/* The bytes after the handle, as far as a space reaches. -1 if the handle does not fit. */
static s32 room_in(const void *arena, size_t arena_bytes) {
  size_t taken = (0 - (uintptr_t)arena) % ALIGNMENT + sizeof(kilolearn);
  size_t most = (size_t)1 << (SPACE_BITS - 1);
  if (!arena || arena_bytes < taken) return -1;
  return (s32)(arena_bytes - taken < most ? arena_bytes - taken : most);
}

static kilolearn *conclude(void *arena, size_t arena_bytes, int refusal) {
  kilolearn *model = handle_in(arena, arena_bytes);
  if (model) write_u32(model, (u32)refusal);
  return refusal ? NULL : model;
}

static int is_model(const kilolearn *model) { return model && model->refusal == 0; }

static void clear_handle(kilolearn *model) {
  memset(model, 0, sizeof *model);
  lend(model, SPACE_ARENA, model);
  model->bytes = (u8 *)(model + 1);
}

/* Gives the model all of its arena's room that its bytes leave. */
static void place_work(kilolearn *model, s32 room) {
  u32 taken = model->is_view ? 0 : round_up(model->length, 4);
  model->work = (u8 *)(model + 1) + taken;
  model->work_bytes = (u32)room - taken;
}

static int has_base(const kilolearn *model) { return !sign_of(model->settings[SETTINGS_BASE_CHECKSUM]); }

static int check_base(const kilolearn *model, const kilolearn *base, u32 task) {
  if (base == model || !is_model(base)) return KILOLEARN_INVALID_OPTION;
  if ((base->words[WORDS_TASK] == REGRESSION) != (task == REGRESSION)) return KILOLEARN_INVALID_OPTION;
  return has_base(base) ? KILOLEARN_UNSUPPORTED : 0;
}

static void take_base(kilolearn *model, kilolearn *base) {
  model->base = base;
  model->base_examples = examples_of(base);
  model->words[WORDS_BASE_CLASSES] = base->class_count;
  model->words[WORDS_BASE_COLUMNS] = kernel_readColumns(base, 0);
}

/*
 * Gives a handle a new model by its method, task, seed and settings. Its labels are left as zeros.
 * A budget of 0 is the default, or as much more as the model needs.
 */
static int allocate(kilolearn *model, s32 room, u32 budget) {
  u32 mask;
  int options = check_options(model, &mask);
  if (!isCompiledIn(model->words[WORDS_METHOD])) return KILOLEARN_UNKNOWN_METHOD;
  if (options < 0) return KILOLEARN_INVALID_OPTION;
  if (budget > MODEL_BYTES_MAX) return KILOLEARN_LIMIT_EXCEEDED;
  if (budget == 0) {
    budget = arrange(model, (u32)options, DEFAULT_BUDGET_BYTES);
    if (budget < DEFAULT_BUDGET_BYTES) budget = DEFAULT_BUDGET_BYTES;
  }
  model->length = arrange(model, (u32)options, budget);
  if (model->length > budget) return KILOLEARN_BUDGET_TOO_SMALL;
  if (model->length > MODEL_BYTES_MAX) return KILOLEARN_LIMIT_EXCEEDED;
  if (model->length > (u32)room) return KILOLEARN_ARENA_TOO_SMALL;
  place_work(model, room);
  memset(model->bytes, 0, model->length);
  write_header(model, budget, mask);
  write_options(model);
  kernel_initialise(model);
  return 0;
}

INLINE kilolearn *base_in(const kilolearn_options *options) { return KILOLEARN_WITH_PERSONAL ? options->base : NULL; }

/* A new model's classes, as a list. */
static void put_classes(label_writer *writer, const kilolearn_options *options) {
  if (base_in(options)) {
    label_reader reader = labels_of(base_in(options));
    for (; peek(&reader); reader.at++) put_byte(writer, peek(&reader));
    return;
  }
  put_byte(writer, '[');
  for (u32 index = 0; index < options->classes; index++) {
    label given = {NULL, options->class_names ? options->class_names[index] : NULL};
    if (index > 0) put_byte(writer, ',');
    put_label(writer, given, index);
  }
  put_byte(writer, ']');
}

/* Sets the task and the room for labels, as `planLabels` and `labelsOfBase` do in the library. */
static int plan_labels(kilolearn *model, const kilolearn_options *options) {
  const kilolearn *base = base_in(options);
  u32 count = base ? base->class_count : options->classes;
  u32 most = options->classes_max ? options->classes_max : count;
  u32 task = base ? base->words[WORDS_TASK] : options->regression ? REGRESSION : BINARY;
  u32 bytes = base ? whole_setting(base, SETTINGS_LABEL_BYTES) : 0;
  if (base && (options->classes || options->class_names)) return KILOLEARN_INVALID_OPTION;
  if (options->classes || options->classes_max || options->class_names || options->label_bytes) {
    u32 least = base ? classes_max_of(base) : count > 2 ? count : 2;
    if (task == REGRESSION || (base && (!bytes || !options->classes_max))) return KILOLEARN_INVALID_OPTION;
    if (most < least || most > CLASSES_MAX || options->label_bytes > MODEL_BYTES_MAX) return KILOLEARN_INVALID_OPTION;
    label_writer counter = {NULL, 0, 0, 0, 0};
    put_classes(&counter, options);
    bytes = counter.length + (options->label_bytes ? options->label_bytes : (most - count) * BYTES_PER_UNSEEN_CLASS);
    task = most > 2 ? MULTICLASS : BINARY;
  } else if (base) {
    most = classes_max_of(base);
  }
  model->words[WORDS_TASK] = task;
  model->settings[SETTINGS_CLASSES_MAX] = f64_convert_i32_u(task == MULTICLASS ? most : 0);
  model->settings[SETTINGS_LABEL_BYTES] = f64_convert_i32_u(bytes);
  return 0;
}

static int create(kilolearn *model, s32 room, const kilolearn_options *options) {
  kilolearn *base = base_in(options);
  if (base != options->base) return KILOLEARN_UNKNOWN_METHOD;
  if (base && (base == model || !is_model(base))) return KILOLEARN_INVALID_OPTION;
  if (base && has_base(base)) return KILOLEARN_UNSUPPORTED;
  if (options->method != KILOLEARN_PACKED && options->method != KILOLEARN_NET) return KILOLEARN_UNKNOWN_METHOD;
  clear_handle(model);
  set_initial_settings(model);
  model->words[WORDS_METHOD] = base ? CODES_PERSONAL : options->method == KILOLEARN_NET ? CODES_NET : CODES_PACKED;
  model->words[WORDS_SEED] = options->seed ? options->seed : DEFAULT_SEED;
  if (bits_of(options->rate)) model->settings[SETTINGS_RATE] = bits_of(options->rate);
  if (bits_of(options->half_life)) model->settings[SETTINGS_HALF_LIFE] = bits_of(options->half_life);
  if (options->huber) model->settings[SETTINGS_LOSS] = f64_convert_i32_u(HUBER);
  if (base) model->settings[SETTINGS_BASE_CHECKSUM] = identity_of(base);
  int refusal = plan_labels(model, options);
  if (!refusal) refusal = allocate(model, room, options->budget);
  if (refusal) return refusal;
  label_writer writer = {model->bytes + model->labels_at, labels_of(model).length, 0, 0, 0};
  put_classes(&writer, options);
  if (base) take_base(model, base);
  return count_classes(model) ? 0 : KILOLEARN_INVALID_OPTION;
}

kilolearn *kilolearn_create(void *arena, size_t arena_bytes, const kilolearn_options *options) {
  s32 room = room_in(arena, arena_bytes);
  int refusal = !options ? KILOLEARN_INVALID_OPTION : room < 0 ? KILOLEARN_ARENA_TOO_SMALL : 0;
  return conclude(arena, arena_bytes, refusal ? refusal : create(handle_in(arena, arena_bytes), room, options));
}

/* Checks the snapshot that a handle's bytes are, and finds its parts. */
static int open_bytes(kilolearn *model) {
  int refusal = check_header(model);
  if (refusal) return refusal;
  return follow_header(model) && is_consistent(model) ? 0 : KILOLEARN_SNAPSHOT_INCONSISTENT;
}

static int open_snapshot(void *arena, size_t arena_bytes, const void *snapshot, size_t length, int is_view) {
  kilolearn *model = handle_in(arena, arena_bytes);
  s32 room = room_in(arena, arena_bytes);
  if (!snapshot) return KILOLEARN_NOT_A_SNAPSHOT;
  if (length > MODEL_BYTES_MAX) return KILOLEARN_LIMIT_EXCEEDED;
  if (room < (is_view ? 0 : (s32)round_up((u32)length, 4))) return KILOLEARN_ARENA_TOO_SMALL;
  if (is_view && (uintptr_t)snapshot % 4 != 0) return KILOLEARN_SNAPSHOT_MISALIGNED;
  if (!is_view) memmove(model + 1, snapshot, length);
  clear_handle(model);
  if (is_view) model->bytes = (u8 *)snapshot;
  model->length = (u32)length;
  model->is_view = is_view;
  place_work(model, room);
  return open_bytes(model);
}

/* Joins an opened model to its base, which is NULL unless it is a personal part. */
static int join_base(kilolearn *model, kilolearn *base, int rebase) {
  if (!KILOLEARN_WITH_PERSONAL) return base || has_base(model) ? KILOLEARN_UNKNOWN_METHOD : 0;
  int refusal = base ? check_base(model, base, model->words[WORDS_TASK]) : 0;
  if (refusal) return refusal;
  if (!base || !has_base(model)) return base || has_base(model) ? KILOLEARN_BASE_MISMATCH : 0;
  u64 *recorded = &model->settings[SETTINGS_BASE_CHECKSUM];
  u64 identity = identity_of(base);
  /* A part from the first release has the plain checksum. */
  int is_new = *recorded != identity && *recorded != f64_convert_i32_u(checksum_of(base, 0));
  if ((is_new && !rebase) || !has_classes_of(model, base)) return KILOLEARN_BASE_MISMATCH;
  if (is_new) {
    *recorded = identity;
    write_options(model);
  }
  take_base(model, base);
  return 0;
}

static kilolearn *open_on(void *arena, size_t arena_bytes, const void *snapshot, size_t length, int is_view,
                          kilolearn *base, int rebase) {
  int refusal = open_snapshot(arena, arena_bytes, snapshot, length, is_view);
  if (!refusal) refusal = join_base(handle_in(arena, arena_bytes), base, rebase);
  return conclude(arena, arena_bytes, refusal);
}

kilolearn *kilolearn_load(void *arena, size_t arena_bytes, const void *snapshot, size_t snapshot_bytes) {
  return open_on(arena, arena_bytes, snapshot, snapshot_bytes, 0, NULL, 0);
}

kilolearn *kilolearn_load_personal(void *arena, size_t arena_bytes, const void *snapshot,
                                   size_t snapshot_bytes, kilolearn *base, int rebase) {
  return open_on(arena, arena_bytes, snapshot, snapshot_bytes, 0, base, rebase);
}

kilolearn *kilolearn_view(void *arena, size_t arena_bytes, const void *snapshot, size_t snapshot_bytes) {
  return open_on(arena, arena_bytes, snapshot, snapshot_bytes, 1, NULL, 0);
}

int kilolearn_refusal(const void *arena, size_t arena_bytes) {
  const kilolearn *model = handle_in(arena, arena_bytes);
  return model ? (int)read_u32(model) : KILOLEARN_ARENA_TOO_SMALL;
}

const uint8_t *kilolearn_save(kilolearn *model, size_t *bytes) {
  if (bytes) *bytes = is_model(model) ? model->length : 0;
  if (!is_model(model)) return NULL;
  if (!model->is_view) write_u32(model->bytes + CHECKSUM_OFFSET, checksum_of(model, 0));
  return model->bytes;
}

int kilolearn_class(kilolearn *model, const char *name) {
  label given = {NULL, name};
  return is_model(model) ? admit_label(model, given) : KILOLEARN_INVALID_OPTION;
}

int kilolearn_describe(kilolearn *model, kilolearn_info *info) {
  if (!is_model(model) || !info) return KILOLEARN_INVALID_OPTION;
  kilolearn *shared = base_of(model) ? base_of(model) : model;
  if (!is_model(shared)) return KILOLEARN_BASE_MISMATCH;
  info->method = shared->words[WORDS_METHOD] == CODES_NET ? KILOLEARN_NET : KILOLEARN_PACKED;
  info->classes = model->class_count;
  info->columns = kernel_readColumns(shared, 0);
  info->bytes = model->length;
  info->examples = double_of(examples_of(model));
  info->labels_length = labels_length(model);
  info->labels = info->labels_length ? (const char *)model->bytes + model->labels_at : NULL;
  return 0;
}
