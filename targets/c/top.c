/* ---- The heaviest features -------------------------------------------------------------------- */

struct ranking {
  kilolearn_feature *kept;
  size_t room, count;
  /* Of the features that are being offered. */
  int class_index;
};

/* Of two as heavy, the earlier class comes first, and then the lower id. */
static void rank_feature(struct ranking *ranking, u32 id, u64 weight) {
  size_t at = ranking->count;
  if (f64_abs(weight) == 0) return;
  for (; at > 0; at--) {
    const kilolearn_feature *rival = &ranking->kept[at - 1];
    u64 size = f64_abs(bits_of(rival->weight));
    if (size != f64_abs(weight) ? size > f64_abs(weight) : rival->class_index != ranking->class_index || rival->id < id) break;
  }
  if (at == ranking->room) return;
  if (ranking->count < ranking->room) ranking->count++;
  kilolearn_feature *place = &ranking->kept[at];
  memmove(place + 1, place, (ranking->count - 1 - at) * sizeof *place);
  place->id = id;
  place->class_index = ranking->class_index;
  place->weight = double_of(weight);
}

int kilolearn_top(kilolearn *model, int class_index, kilolearn_feature *into, size_t room) {
  if (!is_model(model) || (!into && room > 0)) return KILOLEARN_INVALID_OPTION;
  u32 task = model->words[WORDS_TASK];
  int is_any = class_index == KILOLEARN_ANY_CLASS;
  if (!is_any && (u32)class_index >= model->class_count) return KILOLEARN_INVALID_LABEL;
  model->words[WORDS_TARGET_SCALE] = model->words[WORDS_MODEL] + model->target_scale_at;
  if (task == REGRESSION && base_of(model) && reach_base(model)) return KILOLEARN_BASE_MISMATCH;
  struct ranking ranking = {into, room, 0, is_any ? task == BINARY : class_index};
  int last = task == MULTICLASS && is_any ? (int)model->class_count - 1 : ranking.class_index;
  model->ranking = &ranking;
  for (; ranking.class_index <= last; ranking.class_index++) {
    kernel_rankWeights(model, task == MULTICLASS ? (u32)ranking.class_index : 0);
  }
  model->ranking = NULL;
  /* Two classes share one score, which counts against the first. */
  u64 scale = task == BINARY && class_index == 0 ? f64_neg(DOUBLE_ONE) : DOUBLE_ONE;
  if (task == REGRESSION) scale = kernel_targetUnit(model, base_of(model) != NULL);
  for (size_t i = 0; i < ranking.count; i++) into[i].weight = double_of(f64_mul(bits_of(into[i].weight), scale));
  return (int)ranking.count;
}
