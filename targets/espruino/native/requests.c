/*
 * The Thumb code of the Espruino module: kilolearn.c, behind one function that answers the requests
 * of protocol.ts. Espruino moves buffers, so each request finds its model's anew.
 */

#include "kilolearn.c"
#include "values.c"
#include "input.c"

REQUIRE(a_handle_fits, sizeof(kilolearn) <= HANDLE_BYTES);
REQUIRE(a_feature_is_as_javascript_reads_it, sizeof(kilolearn_feature) == FEATURE_BYTES);
REQUIRE(the_refusals_agree, BUDGET_TOO_SMALL == KILOLEARN_BUDGET_TOO_SMALL && MISPLACED < KILOLEARN_BASE_MISMATCH &&
                                ARENA_TOO_SMALL == KILOLEARN_ARENA_TOO_SMALL);

/* The handle of a model, pointed at where its bytes now lie. NULL if either is misplaced. */
OUTLINE kilolearn *locate(request *r, JsVar *state) {
  kilolearn *model = (kilolearn *)(void *)address_of(r, item(r, state, MODEL_HANDLE));
  u8 *bytes = address_of(r, item(r, state, MODEL_BYTES));
  if (((uintptr_t)model | (uintptr_t)bytes) % 4 != 0) return NULL;
  int has_moved = model->bytes && model->bytes != bytes;
  model->bytes = bytes;
  if (has_moved) follow_header(model);
  return model;
}

/* Gives a base as much of the scratch as its work on an example takes, and the model the rest. */
static int share_work(request *r, kilolearn *model, const input *in) {
  kilolearn *base = base_of(model);
  if (base) {
    example given = {in->ids, (const float *)in->values, (size_t)in->count, model->quantities, model->quantity_count};
    base->work = r->spare;
    base->work_bytes = r->spare_bytes;
    int refusal = prepare_call(base, &given);
    if (refusal) return refusal;
    take_spare(r, round_up(base->words[WORDS_WORK_AREA] - (u32)base->work + kernel_cutWorkArea(base), 4));
  }
  model->work = r->spare;
  model->work_bytes = r->spare_bytes;
  return 0;
}

/* The index of a label's class, which may be below 0 for none. */
OUTLINE int class_of(request *r, JsVar *state, JsVar *label) {
  JsVar *classes = item(r, state, MODEL_CLASSES);
  if (classes) return as_integer(r, r->espruino->call(field(r, classes, "indexOf"), NULL, classes, 0, 1, &label));
  int sign = r->espruino->to_integer(label);
  int is_label = is_same(r, label, r->espruino->new_boolean(sign != 0)) || is_same(r, label, r->espruino->new_integer(sign));
  return is_label && sign >= -1 && sign <= 1 ? sign > 0 : -1;
}

static int learn(request *r, JsVar *state, kilolearn *model, const input *in) {
  JsVar *label = argument(r, 2);
  JsVar *weight = argument(r, 3);
  u64 target;
  if (model->words[WORDS_TASK] == REGRESSION) target = number_of(r, label);
  else {
    int index = class_of(r, state, label);
    /* JavaScript has just added it. */
    if (index == (int)model->class_count) count_classes(model);
    target = f64_convert_i32_s((u32)index);
  }
  int refusal = kilolearn_learn_weighted(model, in->ids, (const float *)in->values, (size_t)in->count,
                                         double_of(target), double_of(weight ? number_of(r, weight) : DOUBLE_ONE));
  /* The label is checked last, so all else is in order for JavaScript to add its class. */
  if (refusal != KILOLEARN_INVALID_LABEL) return refusal;
  r->answer = DOUBLE_ONE;
  return 0;
}

static int probability(request *r, JsVar *state, kilolearn *model, const input *in, u64 *all) {
  JsVar *label = argument(r, 2);
  int is_binary = model->words[WORDS_TASK] == BINARY;
  int index = is_binary && !label ? 1 : class_of(r, state, label);
  if (index < 0) return KILOLEARN_INVALID_LABEL;
  int refusal = take_example(model, in->ids, (const float *)in->values, (size_t)in->count);
  if (refusal) return refusal;
  kernel_runModel(model);
  /* The one score of two classes is the second's, which has no chance while only the first is known. */
  if (is_binary && model->class_count == 1) write_u64(model->work, f64_neg(INFINITE));
  kernel_writeProbabilities(model, (u32)all, is_binary ? 2 : model->class_count);
  r->answer = all[index];
  return 0;
}

static int answer_example(request *r, u32 kind, JsVar *state, kilolearn *model, input *in) {
  u64 *probabilities = take_spare(r, 8 * classes_max_of(model));
  int refusal = probabilities ? read_input(r, in, model) : KILOLEARN_ARENA_TOO_SMALL;
  if (!refusal) refusal = share_work(r, model, in);
  if (refusal) return refusal;
  if (kind == LEARN) return learn(r, state, model, in);
  if (kind == PROBABILITY) return probability(r, state, model, in, probabilities);
  return kilolearn_predict(model, in->ids, (const float *)in->values, (size_t)in->count, (double *)&r->answer);
}

static int top(request *r, JsVar *state, kilolearn *model) {
  u32 wanted = whole_argument(r, 1);
  JsVar *label = argument(r, 2);
  int index = label ? class_of(r, state, label) : KILOLEARN_ANY_CLASS;
  if (label && index < 0) return KILOLEARN_INVALID_LABEL;
  u32 room = r->spare_bytes / FEATURE_BYTES;
  int count = kilolearn_top(model, index, (kilolearn_feature *)(void *)r->spare, wanted < room ? wanted : room);
  r->answer = f64_convert_i32_s((u32)count);
  return (u32)count == room ? KILOLEARN_ARENA_TOO_SMALL : count < 0 ? count : 0;
}

static int create_model(request *r, kilolearn *model) {
  static const u8 settings[] = {SETTINGS_CLASSES_MAX, SETTINGS_LABEL_BYTES, SETTINGS_RATE, SETTINGS_HALF_LIFE, SETTINGS_LOSS};
  enum { FIRST_SETTING = 5 };
  set_initial_settings(model);
  model->words[WORDS_METHOD] = model->base ? CODES_PERSONAL : whole_argument(r, 1) ? CODES_NET : CODES_PACKED;
  model->words[WORDS_TASK] = whole_argument(r, 2);
  model->words[WORDS_SEED] = whole_argument(r, 3);
  for (u32 i = 0; i < sizeof settings; i++) {
    model->settings[settings[i]] = r->espruino->to_double(argument(r, FIRST_SETTING + (int)i));
  }
  if (base_of(model)) model->settings[SETTINGS_BASE_CHECKSUM] = identity_of(model->base);
  int refusal = allocate(model, model->bytes ? MODEL_BYTES_MAX : 0, whole_argument(r, 4));
  return refusal == KILOLEARN_ARENA_TOO_SMALL ? 0 : refusal;
}

static int open_model(request *r, JsVar *state, kilolearn *model) {
  model->length = (u32)length_of(r, item(r, state, MODEL_BYTES));
  model->is_view = (int)whole_argument(r, 1);
  int refusal = open_bytes(model);
  return refusal ? refusal : join_base(model, model->base, (int)whole_argument(r, 2));
}

static void describe(request *r, kilolearn *model) {
  u32 *about = (u32 *)(void *)r->spare;
  about[ABOUT_LENGTH] = model->length;
  about[ABOUT_TASK] = model->words[WORDS_TASK];
  about[ABOUT_CLASSES_MAX] = classes_max_of(model);
  about[ABOUT_LABELS_AT] = model->labels_at;
  about[ABOUT_LABEL_BYTES] = labels_of(model).length;
}

static int window(request *r) {
  if (!KILOLEARN_WITH_NET) return KILOLEARN_UNSUPPORTED;
  JsVar *list = argument(r, 1);
  u32 channels = whole_argument(r, 2), bands = whole_argument(r, 3);
  u32 length = KILOLEARN_WINDOW_FEATURES(channels, bands);
  int count = length_of(r, list), is_typed = address_of(r, list) != NULL, is_gap;
  if (count < 0 || count > FEATURES_MAX) return KILOLEARN_INVALID_EXAMPLE;
  u32 *features = take_spare(r, 4 * length + 8 * (u32)count);
  if (!features) return KILOLEARN_ARENA_TOO_SMALL;
  u32 *samples = features + length;
  for (int i = 0; i < count; i++) write_u64(samples + 2 * i, number_at(r, list, i, is_typed && i > 0, &is_gap));
  int refusal = window_of(samples, sizeof(double), (size_t)count, channels, bands, (float *)features, length);
  return refusal < 0 ? refusal : 0;
}

static void copy_bytes(request *r) {
  JsVar *from = argument(r, 1);
  memmove(address_of(r, argument(r, 2)), address_of(r, from), (size_t)length_of(r, from));
}

static int answer_for_model(request *r, u32 kind, JsVar *state, input *in) {
  JsVar *base = item(r, state, MODEL_BASE);
  kilolearn *model = locate(r, state);
  if (!model || (base && !(model->base = locate(r, base)))) return MISPLACED;
  if (kind <= PROBABILITY) return answer_example(r, kind, state, model, in);
  if (kind == TOP) return top(r, state, model);
  if (kind == SEAL) return !kilolearn_save(model, NULL);
  int refusal = kind == CREATE ? create_model(r, model) : open_model(r, state, model);
  describe(r, model);
  return refusal;
}

/* Returns the answer, or NaN with the refusal in the scratch. */
double answer_request(const exports *espruino, JsVar *shared, JsVar *state, JsVar *arguments) {
  request r = {.espruino = espruino, .shared = shared, .arguments = arguments};
  input in = {.kind = DENSE};
  u32 kind = whole_argument(&r, 0);
  r.address_of = item(&r, shared, SHARED_ADDRESS_OF);
  int refusal = kind <= PROBABILITY ? inspect_input(&r, &in) : 0;
  word *scratch = (word *)address_of(&r, item(&r, shared, SHARED_SCRATCH));
  r.spare = (u8 *)(scratch + SCRATCH_RESULT);
  r.spare_bytes = 4 * (scratch[SCRATCH_LENGTH] - SCRATCH_RESULT);
  if (kind == COPY) copy_bytes(&r);
  else if ((uintptr_t)scratch % 4 != 0) refusal = MISPLACED;
  else if (!refusal) refusal = kind == WINDOW ? window(&r) : answer_for_model(&r, kind, state, &in);
  scratch[SCRATCH_REFUSAL] = (u32)refusal;
  while (r.held_count > 0) espruino->unlock(r.held[--r.held_count]);
  return double_of(refusal ? NOT_A_NUMBER : r.answer);
}
