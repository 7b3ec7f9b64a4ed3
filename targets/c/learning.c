/* ---- Learning and predicting ------------------------------------------------------------------
 * The work of a call starts with the scores, a personal part's copy of its base's, and the example.
 */

typedef struct {
  const u32 *ids;
  const float *values;
  size_t count;
  /* As kilolearn_use_quantities left them. */
  const u32 *quantities;
  u32 quantity_count;
} example;

#define FLOAT_ONE 0x3f800000u

/* Copies an example to the ids and the values of a call, without the zeros that say nothing. */
static int copy_example(kilolearn *model, const example *given, u8 *ids, u8 *values) {
  u32 *words = model->words;
  u32 kept = 0;
  for (u32 i = 0; i < given->count; i++) {
    u32 value = given->values ? read_u32(given->values + i) : FLOAT_ONE;
    if (value << 1 >= FLOAT_INFINITE << 1) return KILOLEARN_INVALID_EXAMPLE;
    if (given->ids && i > 0 && given->ids[i] <= given->ids[i - 1]) return KILOLEARN_INVALID_EXAMPLE;
    if (value << 1 == 0 && given->ids && !given->quantities) continue;
    write_u32(ids + 4 * kept, given->ids ? given->ids[i] : i);
    write_u32(values + 4 * kept++, value << 1 == 0 ? 0 : value);
  }
  model->offsets[1] = kept;
  words[WORDS_IDS] = in_arena(model, ids);
  words[WORDS_VALUES] = in_arena(model, values);
  /* Each value of a row without ids is a quantity. */
  words[WORDS_QUANTITY_COUNT] = given->ids ? given->quantity_count : kept;
  words[WORDS_QUANTITIES] = !given->ids ? words[WORDS_IDS]
                            : given->quantities ? lend(model, SPACE_INPUT, given->quantities) : 0;
  return 0;
}

/* Describes a call on an example to the kernels. */
static int prepare_call(kilolearn *model, const example *given) {
  u32 *words = model->words;
  u32 score_bytes = 8 * words[WORDS_OUTPUTS];
  u32 ids_at = base_of(model) ? 2 * score_bytes : score_bytes;
  u32 id_bytes = 4 * (u32)given->count;
  u32 taken = ids_at + 2 * id_bytes;
  if (taken > model->work_bytes) return KILOLEARN_ARENA_TOO_SMALL;
  int refusal = copy_example(model, given, model->work + ids_at, model->work + ids_at + id_bytes);
  if (refusal) return refusal;
  words[WORDS_CLASSES] = words[WORDS_TASK] == MULTICLASS ? model->class_count : 1;
  words[WORDS_IS_LEARNING] = 0;
  words[WORDS_EXAMPLES] = 1;
  words[WORDS_OFFSETS] = in_arena(model, model->offsets);
  words[WORDS_TARGETS] = in_arena(model, &model->target);
  words[WORDS_WEIGHTS] = in_arena(model, &model->weight);
  words[WORDS_SCORES] = in_arena(model, model->work);
  words[WORDS_WORK_AREA] = words[WORDS_SCORES] + taken;
  words[WORDS_TARGET_SCALE] = words[WORDS_MODEL] + model->target_scale_at;
  return kernel_cutWorkArea(model) > model->work_bytes - taken ? KILOLEARN_ARENA_TOO_SMALL : 0;
}

/* Points a personal part at its base's target scale, unless the base has changed. */
static int reach_base(kilolearn *model) {
  kilolearn *base = base_of(model);
  int is_same = is_model(base) && !base->base && examples_of(base) == model->base_examples &&
                base->class_count == model->words[WORDS_BASE_CLASSES] &&
                base->words[WORDS_OUTPUTS] <= model->words[WORDS_OUTPUTS] &&
                kernel_readColumns(base, 0) == model->words[WORDS_BASE_COLUMNS];
  if (!is_same) return KILOLEARN_BASE_MISMATCH;
  model->words[WORDS_TARGET_SCALE] = lend(model, SPACE_BASE, base->bytes + base->target_scale_at);
  return 0;
}

/* Gives a personal part its base's scores and columns for an example. */
static int ask_base(kilolearn *model, const example *given) {
  kilolearn *base = base_of(model);
  u32 *words = model->words;
  u32 outputs = words[WORDS_OUTPUTS];
  u8 *scores = model->work + 8 * outputs;
  int refusal = reach_base(model);
  if (!refusal) refusal = prepare_call(base, given);
  if (refusal) return refusal;
  kernel_runModel(base);
  /* The one score of two classes is the second's. */
  u32 first = base->words[WORDS_OUTPUTS] == 1 && outputs > 1;
  memset(scores, 0, 8 * outputs);
  memmove(scores + 8 * first, base->work, 8 * base->words[WORDS_CLASSES]);
  words[WORDS_BASE_SCORES] = in_arena(model, scores);
  if (words[WORDS_METHOD] == CODES_PERSONAL) {
    kernel_readColumns(base, lend(base, SPACE_OUTPUT, pointer_to(model, words[WORDS_WORK_AREA])));
  }
  return 0;
}

static int take_example(kilolearn *model, const u32 *ids, const float *values, size_t count) {
  if (!is_model(model)) return KILOLEARN_INVALID_OPTION;
  if (count > FEATURES_MAX) return KILOLEARN_LIMIT_EXCEEDED;
  if (count > 0 && !ids && !values) return KILOLEARN_INVALID_EXAMPLE;
  example given = {ids, values, count, model->quantities, model->quantity_count};
  int refusal = prepare_call(model, &given);
  return refusal || !base_of(model) ? refusal : ask_base(model, &given);
}

static int is_target(const kilolearn *model, u64 target) {
  if (model->words[WORDS_TASK] == REGRESSION) return f64_abs(target) <= TARGET_MAX;
  return is_count(target, f64_convert_i32_u(model->class_count));
}

int kilolearn_learn_weighted(kilolearn *model, const uint32_t *ids, const float *values, size_t count,
                             double target, double weight) {
  int refusal = take_example(model, ids, values, count);
  if (refusal) return refusal;
  if (model->is_view) return KILOLEARN_UNSUPPORTED;
  model->target = bits_of(target);
  model->weight = bits_of(weight);
  if (model->weight < WEIGHT_MIN || model->weight > WEIGHT_MAX) return KILOLEARN_INVALID_EXAMPLE;
  if (!is_target(model, model->target)) return KILOLEARN_INVALID_LABEL;
  migrate(model);
  if (model->words[WORDS_TASK] == REGRESSION) model->target = kernel_takeTarget(model, model->target, model->weight);
  model->words[WORDS_IS_LEARNING] = 1;
  kernel_runModel(model);
  return 0;
}

int kilolearn_learn(kilolearn *model, const uint32_t *ids, const float *values, size_t count, double target) {
  return kilolearn_learn_weighted(model, ids, values, count, target, 1);
}

int kilolearn_predict(kilolearn *model, const uint32_t *ids, const float *values, size_t count, double *answer) {
  int refusal = answer ? take_example(model, ids, values, count) : KILOLEARN_INVALID_OPTION;
  if (refusal) return refusal;
  if (model->words[WORDS_TASK] != REGRESSION && model->class_count == 0) return KILOLEARN_UNSUPPORTED;
  kernel_runModel(model);
  *answer = double_of(kernel_answerOf(model, model->class_count));
  return 0;
}

int kilolearn_probabilities(kilolearn *model, const uint32_t *ids, const float *values, size_t count,
                            double *into, size_t room) {
  int refusal = take_example(model, ids, values, count);
  if (refusal) return refusal;
  if (model->words[WORDS_TASK] == REGRESSION) return KILOLEARN_UNSUPPORTED;
  if (!into || room < model->class_count) return KILOLEARN_INVALID_OPTION;
  if (model->class_count == 0) return 0;
  kernel_runModel(model);
  kernel_writeProbabilities(model, lend(model, SPACE_OUTPUT, into), model->class_count);
  return (int)model->class_count;
}

int kilolearn_use_quantities(kilolearn *model, const uint32_t *ids, size_t count) {
  if (!is_model(model) || (!ids && count > 0)) return KILOLEARN_INVALID_OPTION;
  if (count > FEATURES_MAX) return KILOLEARN_LIMIT_EXCEEDED;
  for (size_t i = 1; i < count; i++) {
    if (ids[i] <= ids[i - 1]) return KILOLEARN_INVALID_OPTION;
  }
  model->quantities = ids;
  model->quantity_count = (u32)count;
  return 0;
}
