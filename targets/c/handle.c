/* ---- The handle, and how the kernels reach memory ----------------------------------------------
 * An arena holds a handle, then the model's bytes unless it is a view, and then the work of a call.
 */

/*
 * A kernel's address has 32 bits. On a board it is the pointer itself. Where pointers are wider,
 * its top bits pick one of these spaces, and the rest is an offset.
 */
enum { SPACE_ARENA = 1, SPACE_MODEL, SPACE_BASE, SPACE_INPUT, SPACE_OUTPUT, SPACES, SPACE_BITS = 29 };
#define HAS_SPACES (UINTPTR_MAX > 0xffffffffu)

struct kilolearn {
  /* Why the arena holds no model. It comes first, so that it fits when little else does. */
  int refusal;
  /* What runtime/kernels/lib/call.ts reads. A call has one example. Early fields take less code. */
  u32 words[WORDS_LENGTH];
  u32 parts[2 * PARTS_MAX];
  kernel_globals globals;
  u64 settings[SETTINGS_LENGTH];
  u64 target, weight;
  u32 offsets[2];

  /* A view's are never written to. */
  u8 *bytes;
  u32 length;
  int is_view;
  u8 *work;
  u32 work_bytes;
  /* In the model's bytes. */
  u32 labels_at, target_scale_at;
  /* So far. 0 for a regressor. */
  u32 class_count;
  kilolearn *base;
  /* What the base had learned when it was taken. */
  u64 base_examples;
  const u32 *quantities;
  u32 quantity_count;
  /* For the length of a call of kilolearn_top. */
  struct ranking *ranking;
#if HAS_SPACES
  u8 *spaces[SPACES];
#endif
};

enum { ALIGNMENT = 8 };
/* Beside the handle: its alignment, and the work that does not grow with features or classes. */
REQUIRE(kilolearn_fixed_bytes_are_enough, sizeof(kilolearn) + 2 * ALIGNMENT + 32 <= KILOLEARN_FIXED_BYTES);

INLINE kilolearn *base_of(const kilolearn *model) { return KILOLEARN_WITH_PERSONAL ? model->base : NULL; }

/* The address by which a kernel reaches the bytes at `start`, until the space is lent again. */
INLINE u32 lend(kilolearn *model, int space, const void *start) {
#if HAS_SPACES
  model->spaces[space] = (u8 *)start;
  return (u32)space << SPACE_BITS;
#else
  (void)model, (void)space;
  return (u32)(uintptr_t)start;
#endif
}

INLINE u32 in_arena(kilolearn *model, const void *place) {
#if HAS_SPACES
  return ((u32)SPACE_ARENA << SPACE_BITS) + (u32)((const u8 *)place - (const u8 *)model);
#else
  return lend(model, SPACE_ARENA, place);
#endif
}

INLINE u8 *pointer_to(kilolearn *model, u32 address) {
#if HAS_SPACES
  return model->spaces[address >> SPACE_BITS] + (address & ((1u << SPACE_BITS) - 1));
#else
  (void)model;
  return (u8 *)(uintptr_t)address;
#endif
}

/* Every cell is aligned to its size, but for a double to 4. */
#ifdef __GNUC__
#define CELL(type, alignment)                                                               \
  typedef type __attribute__((may_alias, aligned(alignment))) type##_cell;                  \
  INLINE type read_##type(const void *at) { return *(const type##_cell *)at; }              \
  INLINE void write_##type(void *at, type value) { *(type##_cell *)at = value; }
#else
#define CELL(type, alignment)                                                               \
  INLINE type read_##type(const void *at) { type cell; return memcpy(&cell, at, sizeof cell), cell; } \
  INLINE void write_##type(void *at, type value) { memcpy(at, &value, sizeof value); }
#endif
CELL(u16, 2)
CELL(u32, 4)
CELL(u64, 4)

/* The kernels' other instructions and imports. `instance` is the handle, in all their functions. */
#define AT(address, offset) pointer_to(instance, (address) + (offset))
#define i32_load8_u(address, offset) ((u32)*AT(address, offset))
#define i32_load8_s(address, offset) ((u32)(s8)*AT(address, offset))
#define i32_load16_u(address, offset) ((u32)read_u16(AT(address, offset)))
#define i32_load16_s(address, offset) ((u32)(s16)read_u16(AT(address, offset)))
#define i32_load(address, offset) read_u32(AT(address, offset))
#define i64_load(address, offset) read_u64(AT(address, offset))
#define i64_load32_u(address, offset) ((u64)i32_load(address, offset))
#define i32_store8(address, value, offset) (*AT(address, offset) = (u8)(value))
#define i32_store16(address, value, offset) write_u16(AT(address, offset), (u16)(value))
#define i32_store(address, value, offset) write_u32(AT(address, offset), value)
#define i64_store(address, value, offset) write_u64(AT(address, offset), value)
#define memory_copy(to, from, bytes) memmove(AT(to, 0), AT(from, 0), bytes)
#define memory_fill(to, byte, bytes) memset(AT(to, 0), (int)(byte), bytes)
#define i32_div_u(a, b) ((a) / (b))
#define i32_rem_u(a, b) ((a) % (b))
#define i32_div_s(a, b) ((u32)((s32)(a) / (s32)(b)))
#define i32_rem_s(a, b) ((u32)((s32)(a) % (s32)(b)))
#define i32_ctz(value) ((value) ? 31u - (u32)leading_zeros((value) & (0 - (value))) : 32u)
#define wordsAt() in_arena(instance, instance->words)
#define partsAt() in_arena(instance, instance->parts)
#define settingsAt() in_arena(instance, instance->settings)
#define rankFeature(id, weight) rank_feature(instance->ranking, id, weight)

INLINE u32 isCompiledIn(u32 code) {
  return (KILOLEARN_WITH_PACKED && code == CODES_PACKED) || (KILOLEARN_WITH_NET && code == CODES_NET) ||
         (KILOLEARN_WITH_PERSONAL && code == CODES_PERSONAL);
}

static void rank_feature(struct ranking *ranking, u32 id, u64 weight);
