/* ---- Examples: what targets/mcu/input.ts does for the scripts --------------------------------- */

typedef enum { DENSE, TOKENS, SPARSE, TYPED_SPARSE } input_kind;

typedef struct {
  input_kind kind;
  /* Of a sparse example, its ids. Of tokens, their JSON. */
  JsVar *list, *given_values;
  int count;
  u32 *ids, *values;
} input;

/* Finds what an example is. Making the JSON of tokens may move buffers, so this comes first. */
static int inspect_input(request *r, input *in) {
  JsVar *given = in->list = argument(r, 1);
  if (!r->espruino->to_boolean(given)) return KILOLEARN_INVALID_EXAMPLE;
  JsVar *sparse = field(r, given, "arrays");
  if (sparse) {
    JsVar *typed_count = item(r, sparse, SPARSE_TYPED_COUNT);
    in->list = item(r, sparse, SPARSE_IDS);
    in->given_values = item(r, sparse, SPARSE_VALUES);
    in->count = r->espruino->to_integer(typed_count);
    in->kind = in->count ? TYPED_SPARSE : SPARSE;
    if (in->count) return 0;
  }
  in->count = length_of(r, in->list);
  if (in->count < 0 || (in->given_values && length_of(r, in->given_values) != in->count)) return KILOLEARN_INVALID_EXAMPLE;
  if (in->count > FEATURES_MAX) return KILOLEARN_LIMIT_EXCEEDED;
  if (sparse || in->count == 0) return 0;
  JsVar *first = item(r, given, 0);
  if (!is_nan(number_of(r, first)) || is_null(r, first)) return 0;
  in->kind = TOKENS;
  /* Locked, code that lies in RAM stays where it is. */
  item(r, r->shared, SHARED_CODE);
  in->list = hold(r, r->espruino->call(item(r, r->shared, SHARED_TO_JSON), NULL, NULL, 0, 1, &given));
  return in->list ? 0 : KILOLEARN_LIMIT_EXCEEDED;
}

/* Espruino's JSON is ASCII, with an escape for any other unit of UTF-16. `at` is past the backslash. */
static u32 read_escape(const u8 **at) {
  const char *letters = "btn fr";
  u32 unit = *(*at)++;
  for (u32 i = 0; letters[i]; i++) {
    if (unit == (u32)letters[i]) return '\b' + i;
  }
  if (unit != 'u') return unit;
  unit = 0;
  for (const u8 *end = *at + 4; *at < end; ++*at) unit = 16 * unit + (**at & 15) + 9 * (**at >> 6);
  return unit;
}

/* Returns whether the JSON is a list of strings. */
static int hash_tokens(request *r, input *in) {
  const u8 *at = address_of(r, in->list);
  const u8 *end = at + length_of(r, in->list);
  for (int i = 0; i < in->count; i++, at++) {
    u32 state = (u32)ROOT;
    if (at + 2 >= end || at[0] != (i > 0 ? ',' : '[') || at[1] != '"') return 0;
    for (at += 2; at < end && *at != '"'; state ^= state >> UNIT_SHIFT) {
      u32 unit = *at++;
      state = (state ^ (unit == '\\' ? read_escape(&at) : unit)) * UNIT_MULTIPLIER;
    }
    in->ids[i] = kernel_mix(NULL, state);
  }
  return at < end;
}

/* The number at an index, or NaN. `is_gap` says whether it is null. A typed array needs no check. */
OUTLINE u64 number_at(request *r, JsVar *list, int index, int is_typed, int *is_gap) {
  JsVar *element = element_of(r, list, index);
  u64 number = is_typed ? r->espruino->to_double(element) : number_of(r, element);
  *is_gap = is_nan(number) && is_null(r, element);
  r->espruino->unlock(element);
  return number;
}

/* Returns whether the ids are valid. A value that is not is left as NaN, which the model refuses. */
static int read_numbers(request *r, input *in) {
  int is_typed = in->kind == TYPED_SPARSE || (in->kind == DENSE && address_of(r, in->list));
  int kept = 0;
  for (int i = 0, is_gap; i < in->count; i++) {
    u64 number = number_at(r, in->list, i, is_typed, &is_gap);
    if (in->kind == DENSE) {
      in->ids[kept] = (u32)i;
      if (!is_gap) in->values[kept++] = f32_demote_f64(number);
      continue;
    }
    in->ids[i] = (u32)i64_trunc_sat_f64_u(number);
    if (f64_ne(f64_convert_i32_u(in->ids[i]), number)) return 0;
    if (in->given_values) in->values[i] = f32_demote_f64(number_at(r, in->given_values, i, is_typed, &is_gap));
  }
  if (in->kind == DENSE) in->count = kept;
  return 1;
}

/* Returns whether the arrays lie in one piece each. */
static int copy_typed(request *r, input *in) {
  const u8 *ids = address_of(r, in->list);
  const u8 *values = in->given_values ? address_of(r, in->given_values) : (u8 *)in->values;
  if (!ids || !values) return 0;
  memmove(in->ids, ids, 4 * (u32)in->count);
  memmove(in->values, values, 4 * (u32)in->count);
  return 1;
}

/* Returns whether the example is a Float32Array in one piece, as window features are. */
static int copy_floats(request *r, input *in) {
  const u8 *values = address_of(r, in->list);
  if (!values || field(r, in->list, "constructor") != item(r, r->shared, SHARED_FLOAT32_ARRAY)) return 0;
  memmove(in->values, values, 4 * (u32)in->count);
  for (int i = 0; i < in->count; i++) in->ids[i] = (u32)i;
  return 1;
}

static int is_ascending(const input *in) {
  for (int i = 1; i < in->count; i++) {
    if (in->ids[i] <= in->ids[i - 1]) return 0;
  }
  return 1;
}

/* Puts an example in the scratch, sorted, and tells the model which of its features are quantities. */
static int read_input(request *r, input *in, kilolearn *model) {
  in->ids = take_spare(r, 8 * (u32)in->count);
  if (!in->ids) return KILOLEARN_ARENA_TOO_SMALL;
  in->values = in->ids + in->count;
  for (int i = 0; i < in->count; i++) in->values[i] = FLOAT_ONE;
  int is_copied = in->kind == DENSE ? copy_floats(r, in) : in->kind == TYPED_SPARSE && copy_typed(r, in);
  if (!is_copied && !(in->kind == TOKENS ? hash_tokens(r, in) : read_numbers(r, in))) return KILOLEARN_INVALID_EXAMPLE;
  if (!is_ascending(in)) in->count = (int)kilolearn_sort(in->ids, (float *)in->values, (size_t)in->count);
  model->quantities = in->kind == DENSE || in->kind == TOKENS ? in->ids : NULL;
  model->quantity_count = in->kind == DENSE ? (u32)in->count : 0;
  return 0;
}
