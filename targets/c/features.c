/* ---- Making features -------------------------------------------------------------------------- */

size_t kilolearn_sort(uint32_t *ids, float *values, size_t count) {
  size_t kept = 0;
  if (!ids || !values) return 0;
  /* By insertion, which needs no memory and keeps equal ids in the order that JavaScript adds them in. */
  for (size_t i = 1; i < count; i++) {
    u32 id = ids[i];
    u32 value = read_u32(values + i);
    size_t at = i;
    for (; at > 0 && ids[at - 1] > id; at--) {
      ids[at] = ids[at - 1];
      write_u32(values + at, read_u32(values + at - 1));
    }
    ids[at] = id;
    write_u32(values + at, value);
  }
  for (size_t i = 0; i < count; kept++) {
    u64 sum = 0;
    for (ids[kept] = ids[i]; i < count && ids[i] == ids[kept]; i++) sum = f64_add(sum, f64_promote_f32(read_u32(values + i)));
    write_u32(values + kept, f32_demote_f64(sum));
  }
  return kept;
}

/* The samples are floats or doubles, by their size. */
static int window_of(const void *samples, u32 sample_bytes, size_t count, u32 channels, u32 bands, float *into,
                     size_t room) {
  if (channels < 1 || channels > CHANNELS_MAX || bands > BANDS_MAX) return KILOLEARN_INVALID_OPTION;
  u32 length = KILOLEARN_WINDOW_FEATURES(channels, bands);
  if (!into || room < length) return KILOLEARN_INVALID_OPTION;
  if (count > ((size_t)1 << SPACE_BITS) / sizeof(double) - 1) return KILOLEARN_LIMIT_EXCEEDED;
  if (!samples || count == 0 || count % channels != 0) return KILOLEARN_INVALID_EXAMPLE;
  /* The kernel needs a handle only for its globals and its spaces. */
  kilolearn handle;
  u32 input = lend(&handle, SPACE_INPUT, samples);
  u32 output = lend(&handle, SPACE_OUTPUT, into);
  int is_finite = (int)kernel_windowFeatures(&handle, input, sample_bytes, (u32)count, channels, bands, output);
  return is_finite ? (int)length : KILOLEARN_INVALID_EXAMPLE;
}

int kilolearn_window(const float *samples, size_t count, uint32_t channels, uint32_t bands, float *into,
                     size_t room) {
  return window_of(samples, sizeof *samples, count, channels, bands, into, room);
}
