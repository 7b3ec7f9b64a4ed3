/* ---- JavaScript values -------------------------------------------------------------------------
 * They are read only through the functions that Espruino exports for compiled code, since the way
 * that it stores them differs between boards and releases.
 */

/* NULL is undefined. */
typedef struct JsVar JsVar;

/* At process.env.EXPTR. A double is passed as its bits, and each value that is returned is locked. */
typedef struct {
  JsVar *(*lock)(JsVar *);
  void (*unlock)(JsVar *);
  void *skip_name;
  JsVar *(*operate)(JsVar *, JsVar *, int token);
  void *new_with_flags;
  JsVar *(*new_double)(u64);
  JsVar *(*new_integer)(int);
  void *new_string;
  JsVar *(*new_boolean)(int);
  u64 (*to_double)(JsVar *);
  int (*to_integer)(JsVar *);
  _Bool (*to_boolean)(JsVar *);
  void *replace;
  JsVar *(*call)(JsVar *function, JsVar *name, JsVar *self, int is_parsing, int count, JsVar **arguments);
  void *variable;
  JsVar *(*field)(JsVar *, const char *name, int wants_name);
  JsVar *(*element)(JsVar *, JsVar *index, int wants_name);
} exports;

/* Espruino's numbers for == and ===, which stored programs rely on too. */
enum { LOOSELY_EQUAL = 138, STRICTLY_EQUAL = 139 };
#define NOT_A_NUMBER 0x7ff8000000000000u
enum { HELD_MAX = 24 };

/* A request that is being answered. */
typedef struct {
  const exports *espruino;
  JsVar *shared, *arguments, *address_of;
  /* What is left of the scratch. */
  u8 *spare;
  u32 spare_bytes;
  u64 answer;
  /* Unlocked when it has been answered. */
  u32 held_count;
  JsVar *held[HELD_MAX];
} request;

OUTLINE JsVar *hold(request *r, JsVar *value) { return r->held[r->held_count++] = value; }

OUTLINE JsVar *element_of(request *r, JsVar *list, int index) {
  JsVar *key = r->espruino->new_integer(index);
  JsVar *element = key ? r->espruino->element(list, key, 0) : NULL;
  r->espruino->unlock(key);
  return element;
}

OUTLINE JsVar *item(request *r, JsVar *list, int index) { return hold(r, element_of(r, list, index)); }
OUTLINE JsVar *argument(request *r, int index) { return item(r, r->arguments, index); }
OUTLINE JsVar *field(request *r, JsVar *object, const char *name) { return hold(r, r->espruino->field(object, name, 0)); }

/* These two unlock their last argument. */
OUTLINE int as_integer(request *r, JsVar *value) {
  int integer = r->espruino->to_integer(value);
  r->espruino->unlock(value);
  return integer;
}

OUTLINE int is_same(request *r, JsVar *value, JsVar *other) {
  int same = as_integer(r, r->espruino->operate(value, other, STRICTLY_EQUAL));
  r->espruino->unlock(other);
  return same;
}

OUTLINE u32 whole_argument(request *r, int index) { return (u32)as_integer(r, element_of(r, r->arguments, index)); }

/* NaN for what is not a number. */
OUTLINE u64 number_of(request *r, JsVar *value) {
  u64 number = r->espruino->to_double(value);
  return value && is_same(r, value, r->espruino->new_double(number)) ? number : NOT_A_NUMBER;
}

static int is_null(request *r, JsVar *value) {
  return value && as_integer(r, r->espruino->operate(value, NULL, LOOSELY_EQUAL));
}

/* Below 0 for what has none. */
OUTLINE int length_of(request *r, JsVar *list) {
  JsVar *length = list ? r->espruino->field(list, "length", 0) : NULL;
  return length ? as_integer(r, length) : -1;
}

/* Where a typed array's or a string's bytes lie, or NULL if they are in pieces or in external flash. */
OUTLINE u8 *address_of(request *r, JsVar *value) {
  /* Any true value asks for the address of the bytes. */
  JsVar *arguments[] = {value, r->address_of};
  return (u8 *)as_integer(r, r->espruino->call(r->address_of, NULL, NULL, 0, 2, arguments));
}

/* So many bytes of the scratch, a multiple of 4, or NULL if it must grow. */
OUTLINE void *take_spare(request *r, u32 bytes) {
  if (bytes > r->spare_bytes) return NULL;
  r->spare_bytes -= bytes;
  return (r->spare += bytes) - bytes;
}
