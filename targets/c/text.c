/* ---- Text --------------------------------------------------------------------------------------
 * JavaScript's strings are UTF-16, so that is what ids and labels are made of.
 */

enum { REPLACEMENT_CHARACTER = 0xfffd, LEAD_SURROGATE = 0xd800, TRAIL_SURROGATE = 0xdc00 };

typedef struct {
  const u8 *next;
  /* The second unit of the last character, if it had one. */
  u32 pending;
} text_reader;

/* The next UTF-16 unit of UTF-8 text, or 0 at its end. A broken sequence is a replacement character. */
static u32 next_unit(text_reader *reader) {
  u32 code = reader->pending;
  reader->pending = 0;
  if (code) return code;
  code = *reader->next++;
  if (code < 0x80) return code;
  if (code < 0xc2 || code > 0xf4) return REPLACEMENT_CHARACTER;
  int more = code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3;
  for (code &= 0x3fu >> more; more > 0; more--) {
    if (*reader->next >> 6 != 2) return REPLACEMENT_CHARACTER;
    code = code << 6 | (*reader->next++ & 63);
  }
  if (code == 0 || code > 0x10ffff) return REPLACEMENT_CHARACTER;
  if (code < 0x10000) return code;
  reader->pending = TRAIL_SURROGATE + (code & 1023);
  return LEAD_SURROGATE + ((code - 0x10000) >> 10);
}

static u32 hash_text(u32 state, const char *text) {
  text_reader reader = {(const u8 *)(text ? text : ""), 0};
  for (u32 unit; (unit = next_unit(&reader)) != 0; state ^= state >> UNIT_SHIFT) {
    state = (state ^ unit) * UNIT_MULTIPLIER;
  }
  return kernel_mix(NULL, state);
}

uint32_t kilolearn_token(const char *text) { return hash_text((u32)ROOT, text); }

uint32_t kilolearn_category(const char *field, const char *value) {
  return hash_text(kernel_mix(NULL, kilolearn_token(field) + CATEGORY), value);
}

uint32_t kilolearn_word(const char *field, const char *word) {
  return hash_text(kernel_mix(NULL, kilolearn_token(field) + WORD), word);
}
