/* ---- Snapshots: src/memory, as docs/snapshot-format.md describes it --------------------------- */

static u32 header_word(const kilolearn *model, u32 offset) { return read_u32(model->bytes + offset); }
static u64 examples_of(const kilolearn *model) { return read_u64(model->bytes + EXAMPLES_OFFSET); }
static u32 round_up(u32 bytes, u32 multiple) { return (bytes + multiple - 1) & (0 - multiple); }

/* Whether it is a whole number from 0 up to just below `limit`. */
static int is_count(u64 value, u64 limit) { return f64_abs(value) == 0 ? limit > 0 : value < limit && f64_floor(value) == value; }

/* With `asking_at`, it reads the count of questions and the double that lies there as zeros. */
static u32 checksum_of(const kilolearn *model, u32 asking_at) {
  u32 sum = 1;
  for (u32 at = 0; at + 4 <= model->length; at += 4) {
    int is_left_out = asking_at && (at == QUESTIONS_OFFSET || at - asking_at < 8);
    if (at == CHECKSUM_OFFSET) continue;
    sum = (sum ^ (is_left_out ? 0 : header_word(model, at))) * CHECKSUM_MULTIPLIER;
    sum ^= sum >> CHECKSUM_SHIFT;
  }
  return sum;
}

static int has_asking(const kilolearn *model) { return f64_abs(model->settings[SETTINGS_LABEL_SHARE]) != 0; }

/* What a personal part records of its base. */
static u64 identity_of(const kilolearn *base) {
  return f64_convert_i32_u(checksum_of(base, has_asking(base) ? base->labels_at - 8 : base->length));
}

static u32 option_count(const kilolearn *model) {
  return model->words[WORDS_METHOD] == CODES_NET ? MODEL_OPTION_COUNT : OPTION_COUNT;
}

static int is_changed(const kilolearn *model, const option *declared) {
  return (int)f64_ne(model->settings[declared->setting], declared->initial);
}

static void set_initial_settings(kilolearn *model) {
  for (u32 i = 0; i < OPTION_COUNT; i++) model->settings[OPTIONS[i].setting] = OPTIONS[i].initial;
}

/* Sets `mask` to the options that are not at their defaults. Returns how many, or -1 if one is wrong. */
static int check_options(const kilolearn *model, u32 *mask) {
  int count = 0;
  *mask = 0;
  for (const option *each = OPTIONS; each < OPTIONS + OPTION_COUNT; each++) {
    u64 value = model->settings[each->setting];
    if (!is_changed(model, each)) continue;
    /* No bound is negative, so the bits are in the order of the values. */
    if (each >= OPTIONS + option_count(model) || value < each->min || value > each->max) return -1;
    if (each->is_whole && f64_floor(value) != value) return -1;
    *mask |= 1u << each->bit;
    count++;
  }
  u32 loss = whole_setting(model, SETTINGS_LOSS);
  return loss == AUTO || (loss == LOGISTIC) != (model->words[WORDS_TASK] == REGRESSION) ? count : -1;
}

static void write_options(kilolearn *model) {
  u8 *at = model->bytes + HEADER_BYTES;
  for (const option *each = OPTIONS; each < OPTIONS + OPTION_COUNT; each++) {
    if (!is_changed(model, each)) continue;
    write_u64(at, model->settings[each->setting]);
    at += 8;
  }
}

/* Returns whether the snapshot is long enough for those that its header names. */
static int read_options(kilolearn *model) {
  u32 at = HEADER_BYTES;
  set_initial_settings(model);
  for (const option *each = OPTIONS; each < OPTIONS + OPTION_COUNT; each++) {
    if (!(header_word(model, OPTION_MASK_OFFSET) >> each->bit & 1)) continue;
    if (at + 8 > model->length) return 0;
    model->settings[each->setting] = read_u64(model->bytes + at);
    at += 8;
  }
  return 1;
}

/* Places every part, given checked options, and returns the model's length. It reads none of them. */
static u32 arrange(kilolearn *model, u32 options, u32 budget) {
  u32 *words = model->words;
  words[WORDS_OUTPUTS] = words[WORDS_TASK] == MULTICLASS ? whole_setting(model, SETTINGS_CLASSES_MAX) : 1;
  model->target_scale_at = HEADER_BYTES + 8 * options;
  model->labels_at = model->target_scale_at + (words[WORDS_TASK] == REGRESSION ? 8 * TARGET_SCALE_DOUBLES : 0) +
                     (has_asking(model) ? 8 : 0);
  u32 end = model->labels_at;
  for (int text = SETTINGS_LABEL_BYTES; text <= SETTINGS_NAME_BYTES; text++) end += whole_setting(model, text);
  end = round_up(end, 8);
  u32 start = words[WORDS_MODEL] = lend(model, SPACE_MODEL, model->bytes);
  return round_up(kernel_layOut(model, start + end, budget > end ? (budget - end) & ~3u : 0) - start, 4);
}

static void write_header(kilolearn *model, u32 budget, u32 mask) {
  u8 *bytes = model->bytes;
  write_u32(bytes, MAGIC);
  write_u16(bytes + VERSION_OFFSET, FORMAT_VERSION);
  bytes[METHOD_OFFSET] = (u8)model->words[WORDS_METHOD];
  bytes[TASK_OFFSET] = (u8)model->words[WORDS_TASK];
  write_u32(bytes + TOTAL_BYTES_OFFSET, model->length);
  write_u32(bytes + BUDGET_BYTES_OFFSET, budget);
  write_u32(bytes + SEED_OFFSET, model->words[WORDS_SEED]);
  write_u32(bytes + OPTION_MASK_OFFSET, mask);
}

/* Refuses what an accident could have made of a snapshot. */
static int check_header(const kilolearn *model) {
  for (u32 i = 0; i < 4 && i < model->length; i++) {
    if (model->bytes[i] != (u8)(MAGIC >> 8 * i)) return KILOLEARN_NOT_A_SNAPSHOT;
  }
  if (model->length < HEADER_BYTES) return KILOLEARN_SNAPSHOT_TRUNCATED;
  if (read_u16(model->bytes + VERSION_OFFSET) > FORMAT_VERSION) return KILOLEARN_SNAPSHOT_TOO_NEW;
  if (model->length < header_word(model, TOTAL_BYTES_OFFSET)) return KILOLEARN_SNAPSHOT_TRUNCATED;
  if (model->length > header_word(model, TOTAL_BYTES_OFFSET) ||
      checksum_of(model, 0) != header_word(model, CHECKSUM_OFFSET)) {
    return KILOLEARN_SNAPSHOT_ALTERED;
  }
  return isCompiledIn(model->bytes[METHOD_OFFSET]) ? 0 : KILOLEARN_UNKNOWN_METHOD;
}

/* Places the parts by the header, and returns whether that is what a model could have. */
static int follow_header(kilolearn *model) {
  u32 task = model->words[WORDS_TASK] = model->bytes[TASK_OFFSET];
  u32 budget = header_word(model, BUDGET_BYTES_OFFSET);
  u32 mask;
  model->words[WORDS_METHOD] = model->bytes[METHOD_OFFSET];
  model->words[WORDS_SEED] = header_word(model, SEED_OFFSET);
  if (task < BINARY || task > REGRESSION || budget > BUDGET_BYTES_MAX || !read_options(model)) return 0;
  int options = check_options(model, &mask);
  if (options < 0 || mask != header_word(model, OPTION_MASK_OFFSET)) return 0;
  u32 classes = whole_setting(model, SETTINGS_CLASSES_MAX);
  if (task == MULTICLASS ? classes <= 2 || !whole_setting(model, SETTINGS_LABEL_BYTES) : classes != 0) return 0;
  return arrange(model, (u32)options, budget) == model->length && model->length <= budget;
}

/* Whether the kernels can run on the parts. */
static int is_consistent(kilolearn *model) {
  model->words[WORDS_TARGET_SCALE] = model->words[WORDS_MODEL] + model->target_scale_at;
  return read_u16(model->bytes + VERSION_OFFSET) > 0 && is_count(examples_of(model), EXAMPLES_MAX + 1) &&
         (!has_asking(model) || exponent_of(read_u64(model->bytes + model->labels_at - 8)) < EXPONENT_MAX) &&
         count_classes(model) && kernel_isConsistent(model);
}

/* A model of an earlier format is brought up to date when it first learns, as in the library. */
static void migrate(kilolearn *model) {
  if (read_u16(model->bytes + VERSION_OFFSET) == FORMAT_VERSION) return;
  /* A personal part reads its base's target scale, which is not its to change. */
  u32 read_scale = model->words[WORDS_TARGET_SCALE];
  if (base_of(model)) model->words[WORDS_TARGET_SCALE] = model->words[WORDS_MODEL] + model->target_scale_at;
  kernel_upgrade(model);
  if (base_of(model)) model->words[WORDS_TARGET_SCALE] = read_scale;
  write_u16(model->bytes + VERSION_OFFSET, FORMAT_VERSION);
}
