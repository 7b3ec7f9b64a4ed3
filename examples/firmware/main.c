/* A shared gesture model stays in flash, and a personal part in RAM adapts it to one wearer. */

#include <stdio.h>

#include "gestures.h"
#include "kilolearn.h"

enum { SAMPLES = 32, CHANNELS = 3, BANDS = 4, GESTURES = 3, BUDGET = 1024, TRIES = 30 };
#define FEATURES KILOLEARN_WINDOW_FEATURES(CHANNELS, BANDS)

static uint8_t base_arena[KILOLEARN_VIEW_BYTES(sizeof gestures_model, FEATURES, GESTURES)];
static uint8_t arena[KILOLEARN_ARENA_BYTES(BUDGET, FEATURES, GESTURES)];
static float features[FEATURES];

static int noise(void) {
  static uint32_t seed = 7;
  seed = seed * 1664525 + 1013904223;
  return (int)(seed >> 16) % 100;
}

/* In place of an accelerometer: a wearer whose wave is nearly as quick as a shake. */
static void read_window(int gesture) {
  static float samples[SAMPLES][CHANNELS];
  int size = gesture == 0 ? 0 : 300;
  int period = gesture == 1 ? 6 : 4;
  for (int t = 0; t < SAMPLES; t++) {
    int swing = t % period < period / 2 ? size : -size;
    for (int axis = 0; axis < CHANNELS; axis++) samples[t][axis] = (float)(noise() + swing * (axis + 1));
  }
  kilolearn_window(samples[0], SAMPLES * CHANNELS, CHANNELS, BANDS, features, FEATURES);
}

static int count_right(kilolearn *model) {
  int right = 0;
  for (int i = 0; i < TRIES; i++) {
    double answer;
    read_window(i % GESTURES);
    right += kilolearn_predict(model, NULL, features, FEATURES, &answer) == 0 && answer == i % GESTURES;
  }
  return right;
}

int main(void) {
  kilolearn *base = kilolearn_view(base_arena, sizeof base_arena, gestures_model, sizeof gestures_model);
  if (!base) return printf("the base is refused: %d\n", kilolearn_refusal(base_arena, sizeof base_arena));
  kilolearn_options options = {.budget = BUDGET, .base = base};
  kilolearn *mine = kilolearn_create(arena, sizeof arena, &options);
  if (!mine) return printf("the part is refused: %d\n", kilolearn_refusal(arena, sizeof arena));

  printf("before: %d of %d right\n", count_right(mine), TRIES);
  for (int lesson = 0; lesson < 5 * GESTURES; lesson++) {
    read_window(lesson % GESTURES);
    kilolearn_learn(mine, NULL, features, FEATURES, lesson % GESTURES);
  }

  /* Firmware would write these bytes to flash, and load them after a restart. */
  size_t length;
  const uint8_t *snapshot = kilolearn_save(mine, &length);
  mine = kilolearn_load_personal(arena, sizeof arena, snapshot, length, base, 0);
  printf("after five lessons of each gesture: %d of %d right\n", count_right(mine), TRIES);
  return 0;
}
