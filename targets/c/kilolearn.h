/*
 * kilolearn: online learning inside a hard memory budget.
 *
 * Add kilolearn.c to your build. It is C99, also compiles as C++, allocates nothing and has no
 * global state. Its models are those of the JavaScript library, byte for byte.
 *
 *   static uint8_t arena[KILOLEARN_ARENA_BYTES(2048, 3, 2)];
 *   kilolearn_options options = {.budget = 2048};
 *   kilolearn *model = kilolearn_create(arena, sizeof arena, &options);
 *
 *   float reading[3] = {x, y, z};
 *   double answer;
 *   kilolearn_learn(model, NULL, reading, 3, 1);
 *   kilolearn_predict(model, NULL, reading, 3, &answer);
 *
 * Every call on a model uses its arena and its base's, so no two such calls may run at once.
 */
#ifndef KILOLEARN_H
#define KILOLEARN_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- What is compiled in ---------------------------------------------------------------------
 * Define one as 0, for the whole build, to save its flash.
 */

#ifndef KILOLEARN_WITH_PACKED /* The method for tokens and categories. */
#define KILOLEARN_WITH_PACKED 1
#endif
#ifndef KILOLEARN_WITH_NET /* The method for numeric columns and sensors. */
#define KILOLEARN_WITH_NET 1
#endif
#ifndef KILOLEARN_WITH_PERSONAL /* Personal parts, which adapt a base of either method. */
#define KILOLEARN_WITH_PERSONAL 1
#endif

/* ---- Refusals --------------------------------------------------------------------------------
 * A call that returns an int returns one of these, which are below 0, if it is refused. It has
 * then changed nothing.
 */

enum {
  KILOLEARN_INVALID_OPTION = -1,        /* Out of range, or NULL where something is needed. */
  KILOLEARN_BUDGET_TOO_SMALL = -2,      /* The method's smallest form does not fit the budget. */
  KILOLEARN_ARENA_TOO_SMALL = -3,       /* For the model, or for an example of so many features. */
  KILOLEARN_INVALID_EXAMPLE = -4,       /* Ids that do not ascend, NaN, infinity, a bad weight. */
  KILOLEARN_INVALID_LABEL = -5,         /* No class of the model, or no finite quantity. */
  KILOLEARN_LIMIT_EXCEEDED = -6,        /* No room for a class's name, or a model over 4 MiB. */
  KILOLEARN_UNSUPPORTED = -7,           /* Learning in a view, or a question that has no answer. */
  KILOLEARN_UNKNOWN_METHOD = -8,        /* Neither packed nor net, or compiled out. */
  KILOLEARN_NOT_A_SNAPSHOT = -9,
  KILOLEARN_SNAPSHOT_TOO_NEW = -10,     /* From a later release of kilolearn. */
  KILOLEARN_SNAPSHOT_TRUNCATED = -11,
  KILOLEARN_SNAPSHOT_ALTERED = -12,     /* It fails its checksum, or has bytes to spare. */
  KILOLEARN_SNAPSHOT_INCONSISTENT = -13, /* It holds what no model could have learned. */
  KILOLEARN_SNAPSHOT_MISALIGNED = -14,  /* A view's bytes do not start at a multiple of 4. */
  KILOLEARN_BASE_MISMATCH = -15         /* No base, another one, or one that has learned since. */
};

/* ---- Arenas ----------------------------------------------------------------------------------
 * A model lives in an arena: bytes of yours, at any address, which must stay where they are.
 *
 * `features` is the most that an example has, counting the numeric columns that it lacks but other
 * examples had. For a personal part, count all of its base's columns (see kilolearn_info).
 * `classes` is the most that there may be, and 1 for a regressor.
 */

/* For a view of a snapshot of `bytes`. */
#define KILOLEARN_VIEW_BYTES(bytes, features, classes)                                          \
  (KILOLEARN_FIXED_BYTES + 36 * (size_t)(features) + 80 * (size_t)(classes) +                   \
   (KILOLEARN_WITH_NET ? 512 + (size_t)(bytes) / 3 : 0))

/* For a model that is created with this budget, or loaded from a snapshot of so many bytes. */
#define KILOLEARN_ARENA_BYTES(budget, features, classes) \
  ((size_t)(budget) + KILOLEARN_VIEW_BYTES(budget, features, classes))

#define KILOLEARN_FIXED_BYTES (640 + 16 * sizeof(void *))

/* ---- Making, loading and saving --------------------------------------------------------------
 * A call that returns a model returns NULL if it is refused. Either way, the model that the arena
 * held before is gone. To try a snapshot first, open a view of it in another arena.
 */

typedef struct kilolearn kilolearn;

enum { KILOLEARN_PACKED = 0, KILOLEARN_NET = 1 };

/* Start from all zeros: a field that is 0 has its default. */
typedef struct {
  uint32_t budget; /* The most bytes that the model takes. 8192 by default. */
  int method;      /* KILOLEARN_PACKED by default. */
  int regression;  /* 1 to predict a quantity, and not a class. */
  /* With none of these four, the classes are false and true. */
  uint32_t classes;               /* How many there are at first. */
  const char *const *class_names; /* In UTF-8, one for each. Without names they are numbered. */
  uint32_t classes_max;           /* Room for kilolearn_class to add more, up to this many. */
  uint32_t label_bytes;           /* Room for their names. 16 for each by default. */
  uint32_t seed;                  /* 1 by default. */
  /* These three are not for net. */
  double rate;      /* A factor on the learning rate, from 0.01 to 100. */
  double half_life; /* Forget, with this half-life in examples: at least 4. */
  int huber;        /* 1 for a regressor that shrugs off wild targets. */
  /*
   * Makes the model a personal part, which corrects this base and never writes to it. It has the
   * base's task and classes, so leave those and `method` at 0. `classes_max` may add to them.
   */
  kilolearn *base;
} kilolearn_options;

kilolearn *kilolearn_create(void *arena, size_t arena_bytes, const kilolearn_options *options);

/* Checks a snapshot and copies it into the arena, where it may already lie. */
kilolearn *kilolearn_load(void *arena, size_t arena_bytes, const void *snapshot,
                          size_t snapshot_bytes);

/* The same for a personal part. With `rebase`, it may have been built on another base. */
kilolearn *kilolearn_load_personal(void *arena, size_t arena_bytes, const void *snapshot,
                                   size_t snapshot_bytes, kilolearn *base, int rebase);

/*
 * Checks a snapshot and reads it where it lies, such as in flash. A view predicts and can be a
 * base, but does not learn. `kilolearn export MODEL --c` writes a snapshot as a constant array.
 */
kilolearn *kilolearn_view(void *arena, size_t arena_bytes, const void *snapshot,
                          size_t snapshot_bytes);

/* Why the last of these four calls on an arena returned NULL, or 0 if it did not. */
int kilolearn_refusal(const void *arena, size_t arena_bytes);

/* The model's snapshot, and its length in `bytes`. It is no copy: store it before learning on. */
const uint8_t *kilolearn_save(kilolearn *model, size_t *bytes);

/* ---- Learning and predicting -----------------------------------------------------------------
 * An example is `count` features, each an id and a finite value. Ids must ascend.
 *
 *   ids     values   The example                       In JavaScript
 *   NULL    given    numeric columns 0, 1, 2 and on    [x, y, z]
 *   given   given    what is absent is zero            sparse(ids, values)
 *   given   NULL     every value is 1                  sparse(ids)
 */

/* `target` is a class's index or a quantity. Returns 0. */
int kilolearn_learn(kilolearn *model, const uint32_t *ids, const float *values, size_t count,
                    double target);

/* The same, for an example that counts `weight` times: from 1e-6 to 1e6. */
int kilolearn_learn_weighted(kilolearn *model, const uint32_t *ids, const float *values,
                             size_t count, double target, double weight);

/* Sets `answer` to the index of the likeliest class, or to the quantity. Returns 0. */
int kilolearn_predict(kilolearn *model, const uint32_t *ids, const float *values, size_t count,
                      double *answer);

/* Writes each class's probability to `into`, which has `room` for them. Returns how many. */
int kilolearn_probabilities(kilolearn *model, const uint32_t *ids, const float *values,
                            size_t count, double *into, size_t room);

/*
 * From now on, examples with ids are read as JavaScript reads records and lists of tokens. These
 * ascending ids, which may be none, are the numeric fields: a zero there is a value, and one that
 * is absent is a gap. The model keeps the pointer, and NULL ends it. Returns 0.
 */
int kilolearn_use_quantities(kilolearn *model, const uint32_t *ids, size_t count);

/* ---- What a model knows ---------------------------------------------------------------------- */

typedef struct {
  uint32_t id;
  int class_index; /* The class that it speaks for. 0 in a regressor. */
  double weight;
} kilolearn_feature;

#define KILOLEARN_ANY_CLASS (-1)

/*
 * Writes the features that weigh most for a class to `into`, heaviest first, and returns how many.
 * Of two classes, KILOLEARN_ANY_CLASS is the second. A regressor takes only that.
 */
int kilolearn_top(kilolearn *model, int class_index, kilolearn_feature *into, size_t room);

/*
 * The index of the class of this name. If it is new and there is room, it is added. NULL adds a
 * class that has its index for a name.
 */
int kilolearn_class(kilolearn *model, const char *name);

typedef struct {
  int method;        /* A personal part has its base's. */
  uint32_t classes;  /* So far. 0 for a regressor. */
  uint32_t columns;  /* How many features it scales as numeric columns. */
  uint32_t bytes;    /* Of its snapshot. */
  double examples;   /* Learned so far. */
  const char *labels; /* The classes as a JSON list, with no zero after it. NULL for false, true. */
  size_t labels_length;
} kilolearn_info;

/* Returns 0. */
int kilolearn_describe(kilolearn *model, kilolearn_info *info);

/* ---- Making features -------------------------------------------------------------------------
 * Text is UTF-8 and ends with a zero. The ids are those that JavaScript gives.
 */

/* The id of a token, or of a record's numeric field of this name. */
uint32_t kilolearn_token(const char *text);

/* The id of a record's category: { field: value }. Its value is 1. */
uint32_t kilolearn_category(const char *field, const char *value);

/* The id of one word, in lower case, of a record's text: { field: text(...) }. Its value is 1. */
uint32_t kilolearn_word(const char *field, const char *word);

/* Sorts an example by id and adds up the values of equal ids. Returns how many features remain. */
size_t kilolearn_sort(uint32_t *ids, float *values, size_t count);

#define KILOLEARN_WINDOW_FEATURES(channels, bands) ((channels) * (6 + (bands)))

/*
 * Sums up `count` values from a sensor, which come as x, y, z, x, y, z for three channels. Each
 * channel gives its mean, deviation, lowest, highest, trend, roughness, and the strength of `bands`
 * octaves of frequency: 4 is usual. `into` has `room` for them. Returns how many there are.
 */
int kilolearn_window(const float *samples, size_t count, uint32_t channels, uint32_t bands,
                     float *into, size_t room);

#ifdef __cplusplus
}
#endif

#endif
