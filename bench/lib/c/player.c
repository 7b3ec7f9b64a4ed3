/*
 * Makes the calls of kilolearn.h that the file "calls" lists, and writes their results to "results".
 * recording.ts has both formats. Every argument and arena is a block of its exact size, so that a
 * sanitiser sees any step outside it.
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kilolearn.h"
#include "meter.h"

enum { CREATE, LOAD, VIEW, SAVE, LEARN, PREDICT, PROBABILITIES, QUANTITIES, TOP, CLASS, DESCRIBE, TOKEN, CATEGORY, WORD, SORT, WINDOW };
enum { SLOTS = 3, NUMBERS = 12, BLOCKS = 2, ABSENT = -1 };

typedef struct {
  int32_t name, slot, result_bytes, block_bytes[BLOCKS], unused;
  double numbers[NUMBERS];
} call;

static struct slot {
  uint8_t *arena;
  size_t arena_bytes, snapshot_bytes;
  void *snapshot, *quantities;
  kilolearn *model;
} slots[SLOTS];

static kilolearn *model_in(double slot) { return slot < 0 ? NULL : slots[(int)slot].model; }

/* The numbers are the arena's bytes, or -1 for the macro's, then the macro's three, and a misalignment. */
static uint8_t *new_arena(struct slot *slot, const double *numbers, int is_view) {
  size_t shift = (size_t)numbers[4];
  slot->arena_bytes = numbers[0] >= 0 ? (size_t)numbers[0]
                      : is_view       ? KILOLEARN_VIEW_BYTES(numbers[1], numbers[2], numbers[3])
                                      : KILOLEARN_ARENA_BYTES(numbers[1], numbers[2], numbers[3]);
  free(slot->arena);
  slot->arena = (uint8_t *)malloc(slot->arena_bytes + shift);
  if (!slot->arena) abort();
  memset(slot->arena, 0xa5, slot->arena_bytes + shift);
  return slot->arena + shift;
}

/* The first block has the whole numbers of the options, and the second the names, back to back. */
static kilolearn *create(uint8_t *arena, size_t bytes, const double *numbers, void **blocks) {
  const uint32_t *whole = (const uint32_t *)blocks[0];
  const char **names = blocks[1] ? (const char **)malloc(whole[3] * sizeof *names) : NULL;
  kilolearn_options options = {whole[0], (int)whole[1], (int)whole[2], whole[3], names, whole[4], whole[5],
                               whole[6], numbers[6], numbers[7], (int)whole[7], model_in(numbers[5])};
  for (uint32_t i = 0; names && i < options.classes; i++) {
    names[i] = i > 0 ? strchr(names[i - 1], 0) + 1 : (const char *)blocks[1];
  }
  kilolearn *model = METERED_MODEL(kilolearn_create(arena, bytes, &options));
  free(names);
  return model;
}

static int open_model(const call *given, void **blocks, uint32_t *arena_bytes) {
  struct slot *slot = &slots[given->slot];
  const double *numbers = given->numbers;
  uint8_t *arena = new_arena(slot, numbers, given->name == VIEW);
  size_t bytes = slot->arena_bytes, length = blocks[0] ? (size_t)given->block_bytes[0] : 0;
  kilolearn *base = model_in(numbers[5]);
  int rebase = numbers[6] != 0;
  if (given->name == CREATE) {
    slot->model = create(arena, bytes, numbers, blocks);
  } else if (given->name == VIEW) {
    free_read_only(slot->snapshot, slot->snapshot_bytes);
    slot->snapshot = read_only_copy(blocks[0], slot->snapshot_bytes = length);
    slot->model = METERED_MODEL(kilolearn_view(arena, bytes, slot->snapshot, length));
  } else if (base) {
    slot->model = METERED_MODEL(kilolearn_load_personal(arena, bytes, blocks[0], length, base, rebase));
  } else {
    slot->model = METERED_MODEL(kilolearn_load(arena, bytes, blocks[0], length));
  }
  *arena_bytes = (uint32_t)bytes;
  int refusal = kilolearn_refusal(arena, bytes);
  if ((refusal == 0) != (slot->model != NULL)) abort();
  return refusal;
}

static int save(kilolearn *model, void *result, size_t room) {
  size_t length;
  const uint8_t *bytes = METERED_BYTES(kilolearn_save(model, &length));
  if (bytes) memcpy(result, bytes, length < room ? length : room);
  return (int)length;
}

static int describe(kilolearn *model, double *result, size_t room) {
  kilolearn_info info;
  int refusal = kilolearn_describe(model, &info);
  if (refusal) return refusal;
  double numbers[] = {(double)info.method, (double)info.classes, (double)info.columns, (double)info.bytes, info.examples};
  memcpy(result, numbers, sizeof numbers);
  if (info.labels && sizeof numbers + info.labels_length <= room) memcpy(result + 5, info.labels, info.labels_length);
  return (int)info.labels_length;
}

static int sort(uint32_t *ids, float *values, size_t count, uint32_t *result) {
  size_t kept = kilolearn_sort(ids, values, count);
  if (kept == 0) return 0;
  memcpy(result, ids, 4 * kept);
  memcpy(result + kept, values, 4 * kept);
  return (int)kept;
}

static int make(const call *given, void **blocks, void *result, uint32_t *arena_bytes) {
  struct slot *slot = &slots[given->slot];
  kilolearn *model = slot->model;
  uint32_t *ids = (uint32_t *)blocks[0];
  float *values = (float *)blocks[1];
  const double first = given->numbers[1], second = given->numbers[2];
  size_t count = given->name > VIEW ? (size_t)given->numbers[0] : 0, room = (size_t)given->result_bytes;
  switch (given->name) {
    case SAVE: return save(model, result, room);
    case LEARN:
      if (second == 1) return METERED(kilolearn_learn(model, ids, values, count, first));
      return METERED(kilolearn_learn_weighted(model, ids, values, count, first, second));
    case PREDICT: return METERED(kilolearn_predict(model, ids, values, count, (double *)result));
    case PROBABILITIES: return METERED(kilolearn_probabilities(model, ids, values, count, (double *)result, room / 8));
    case QUANTITIES: {
      int refusal = kilolearn_use_quantities(model, ids, count);
      if (refusal) return refusal;
      blocks[0] = slot->quantities;
      slot->quantities = ids;
      return 0;
    }
    case TOP: return METERED(kilolearn_top(model, (int)first, (kilolearn_feature *)result, count));
    case CLASS: return kilolearn_class(model, (const char *)blocks[0]);
    case DESCRIBE: return describe(model, (double *)result, room);
    case TOKEN: return (int)kilolearn_token((const char *)blocks[0]);
    case CATEGORY: return (int)kilolearn_category((const char *)blocks[0], (const char *)blocks[1]);
    case WORD: return (int)kilolearn_word((const char *)blocks[0], (const char *)blocks[1]);
    case SORT: return sort(ids, values, count, (uint32_t *)result);
    case WINDOW: return METERED(kilolearn_window(values, count, (uint32_t)first, (uint32_t)second, (float *)result, room / 4));
    default: return open_model(given, blocks, arena_bytes);
  }
}

static void *read_block(FILE *calls, int32_t bytes) {
  if (bytes == ABSENT) return NULL;
  void *block = malloc((size_t)bytes);
  if (!block || fread(block, 1, (size_t)bytes, calls) != (size_t)bytes) abort();
  return block;
}

int main(void) {
  FILE *calls = fopen("calls", "rb"), *results = fopen("results", "wb");
  call given;
  start_meter();
  while (fread(&given, sizeof given, 1, calls) == 1) {
    void *blocks[BLOCKS], *result = calloc(1, (size_t)given.result_bytes);
    for (int i = 0; i < BLOCKS; i++) blocks[i] = read_block(calls, given.block_bytes[i]);
    uint32_t head[4] = {0};
    head[0] = (uint32_t)make(&given, blocks, result, &head[3]);
    head[1] = metered_instructions;
    head[2] = metered_stack_bytes;
    fwrite(head, sizeof head, 1, results);
    fwrite(result, 1, (size_t)given.result_bytes, results);
    for (int i = 0; i < BLOCKS; i++) free(blocks[i]);
    free(result);
  }
  fclose(calls);
  return fclose(results);
}
