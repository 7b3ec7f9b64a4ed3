/* ---- Labels ------------------------------------------------------------------------------------
 * A model's classes are a JSON list in CESU-8, as JSON.stringify writes it, padded with zeros.
 */

/* Counts all that is put to it. What fits it writes or, if it compares, checks against what is there. */
typedef struct {
  u8 *bytes;
  u32 room, length;
  int compares, differs;
} label_writer;

static void put_byte(label_writer *writer, u32 byte) {
  u32 at = writer->length++;
  if (at >= writer->room) writer->differs = 1;
  else if (writer->compares) writer->differs |= writer->bytes[at] != (u8)byte;
  else writer->bytes[at] = (u8)byte;
}

static void put_text(label_writer *writer, const char *text) {
  for (; *text; text++) put_byte(writer, (u8)*text);
}

static void put_escape(label_writer *writer, u32 unit) {
  u32 letter = unit >= ' ' ? unit : unit >= '\b' && unit <= '\r' ? (u32)"btnufr"[unit - '\b'] : 'u';
  put_byte(writer, '\\');
  put_byte(writer, letter);
  if (letter != 'u') return;
  put_text(writer, unit < 16 ? "000" : "001");
  put_byte(writer, (u32)"0123456789abcdef"[unit & 15]);
}

static void put_string(label_writer *writer, const char *name) {
  text_reader reader = {(const u8 *)name, 0};
  put_byte(writer, '"');
  for (u32 unit; (unit = next_unit(&reader)) != 0;) {
    if (unit < ' ' || unit == '"' || unit == '\\') put_escape(writer, unit);
    else if (unit < 0x80) put_byte(writer, unit);
    else {
      if (unit >= 0x800) put_byte(writer, 0xe0 | unit >> 12);
      put_byte(writer, (unit >= 0x800 ? 0x80 : 0xc0) | (unit >> 6 & 63));
      put_byte(writer, 0x80 | (unit & 63));
    }
  }
  put_byte(writer, '"');
}

/* A class's label: JSON text if there is some, or else a name, or else its index. */
typedef struct {
  const char *json, *name;
} label;

static void put_label(label_writer *writer, label given, u32 index) {
  if (given.json) put_text(writer, given.json);
  else if (given.name) put_string(writer, given.name);
  else {
    u32 place = 1;
    while (index / place >= 10) place *= 10;
    for (; place > 0; place /= 10) put_byte(writer, '0' + index / place % 10);
  }
}

static u32 whole_setting(const kilolearn *model, int setting) {
  return (u32)i64_trunc_sat_f64_u(model->settings[setting]);
}

static u32 classes_max_of(const kilolearn *model) {
  return model->words[WORDS_TASK] == MULTICLASS ? model->words[WORDS_OUTPUTS] : 2;
}

/* Reads a model's labels. Beyond their part it reads zeros. */
typedef struct {
  const u8 *bytes;
  u32 length, at;
} label_reader;

static label_reader labels_of(const kilolearn *model) {
  label_reader reader = {model->bytes + model->labels_at, whole_setting(model, SETTINGS_LABEL_BYTES), 0};
  return reader;
}

static u32 peek(const label_reader *reader) { return reader->at < reader->length ? reader->bytes[reader->at] : 0; }

/* Steps over up to `most` bytes that are among these, and returns how many. */
static u32 skip(label_reader *reader, const char *among, u32 most) {
  u32 count = 0;
  for (const char *each = among; *each && count < most;) {
    if (peek(reader) != (u8)*each++) continue;
    reader->at++;
    count++;
    each = among;
  }
  return count;
}

static int skip_word(label_reader *reader, const char *word) {
  for (; *word; word++, reader->at++) {
    if (peek(reader) != (u8)*word) return 0;
  }
  return 1;
}

static int skip_string(label_reader *reader) {
  for (reader->at++; !skip(reader, "\"", 1);) {
    u32 byte = peek(reader);
    if (byte < ' ') return 0;
    reader->at++;
    if (byte != '\\' || skip(reader, "\"\\/bfnrt", 1)) continue;
    if (!skip(reader, "u", 1) || skip(reader, "0123456789abcdefABCDEF", 4) < 4) return 0;
  }
  return 1;
}

/* Returns whether a string, a boolean or a number was there. */
static int skip_label(label_reader *reader) {
  const char *digits = "0123456789";
  u32 first = peek(reader);
  if (first == '"') return skip_string(reader);
  if (first == 't' || first == 'f') return skip_word(reader, first == 't' ? "true" : "false");
  skip(reader, "-", 1);
  if (!skip(reader, "0", 1) && !skip(reader, digits, reader->length)) return 0;
  if (skip(reader, ".", 1) && !skip(reader, digits, reader->length)) return 0;
  return !skip(reader, "e", 1) || (skip(reader, "+-", 1) && skip(reader, digits, 3));
}

static int are_same(const u8 *a, const u8 *b, u32 length) {
  while (length > 0 && a[length - 1] == b[length - 1]) length--;
  return length == 0;
}

/* Whether the label from `start` up to the reader's place also stands earlier in the list. */
static int is_repeated(const label_reader *reader, u32 start) {
  label_reader earlier = {reader->bytes, reader->length, 1};
  for (u32 at = 1, length = reader->at - start; at < start; at = ++earlier.at) {
    skip_label(&earlier);
    if (earlier.at - at == length && are_same(reader->bytes + at, reader->bytes + start, length)) return 1;
  }
  return 0;
}

/* Sets the model's count of classes, and returns whether its labels are sound. */
static int count_classes(kilolearn *model) {
  label_reader reader = labels_of(model);
  u32 count = reader.length > 0 ? 0 : 2;
  if (reader.length > 0) {
    if (!skip(&reader, "[", 1)) return 0;
    for (; !skip(&reader, "]", 1); count++) {
      if (count == classes_max_of(model) || (count > 0 && !skip(&reader, ",", 1))) return 0;
      u32 start = reader.at;
      if (!skip_label(&reader) || is_repeated(&reader, start)) return 0;
    }
  }
  model->class_count = model->words[WORDS_TASK] == REGRESSION ? 0 : count;
  return peek(&reader) == 0;
}

/* Of the list, with its brackets. 0 if the classes are false and true. */
static u32 labels_length(const kilolearn *model) {
  label_reader reader = labels_of(model);
  while (peek(&reader)) reader.at++;
  return reader.at;
}

/* The index of a label, which is added if it is new. */
static int admit_label(kilolearn *model, label given) {
  label_reader reader = labels_of(model);
  u32 count = model->class_count;
  if (reader.length == 0 || model->words[WORDS_TASK] == REGRESSION) return KILOLEARN_INVALID_LABEL;
  for (u32 index = 0; index < count; index++) {
    u32 start = ++reader.at;
    skip_label(&reader);
    label_writer same = {(u8 *)reader.bytes + start, reader.at - start, 0, 1, 0};
    put_label(&same, given, count);
    if (!same.differs && same.length == same.room) return (int)index;
  }
  if (count == classes_max_of(model)) return KILOLEARN_INVALID_LABEL;
  if (model->is_view) return KILOLEARN_UNSUPPORTED;
  /* It takes the place of the closing bracket, after a comma unless it is the first. */
  label_writer writer = {(u8 *)reader.bytes, 0, reader.at + 1, 0, 0};
  put_label(&writer, given, count);
  if (writer.length >= reader.length) return KILOLEARN_LIMIT_EXCEEDED;
  memset(writer.bytes + reader.at, 0, reader.length - reader.at);
  writer.room = reader.length;
  writer.length = reader.at;
  put_byte(&writer, count > 0 ? ',' : '[');
  put_label(&writer, given, count);
  put_byte(&writer, ']');
  return (int)model->class_count++;
}

/* Whether a personal part's classes start with its base's, so that their scores mean the same. */
static int has_classes_of(const kilolearn *model, const kilolearn *base) {
  u32 length = labels_length(base);
  const u8 *own = model->bytes + model->labels_at;
  if (model->words[WORDS_OUTPUTS] < base->words[WORDS_OUTPUTS] || model->class_count < base->class_count) return 0;
  if (length == 0 || labels_length(model) < length) return length == labels_length(model);
  if (!are_same(own, base->bytes + base->labels_at, length - 1)) return 0;
  return base->class_count == 0 || own[length - 1] == ',' || own[length - 1] == ']';
}
