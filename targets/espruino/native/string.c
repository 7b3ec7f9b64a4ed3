#include "string.h"

void *memmove(void *to, const void *from, size_t bytes) {
  uint8_t *target = to;
  const uint8_t *source = from;
  if (target > source) {
    for (; bytes >= 4; bytes -= 4) *(word *)(target + bytes - 4) = *(const word *)(source + bytes - 4);
    while (bytes--) target[bytes] = source[bytes];
  } else {
    for (; bytes >= 4; bytes -= 4, target += 4, source += 4) *(word *)target = *(const word *)source;
    while (bytes--) *target++ = *source++;
  }
  return to;
}

void *memcpy(void *to, const void *from, size_t bytes) __attribute__((alias("memmove")));

void *memset(void *to, int byte, size_t bytes) {
  uint8_t *target = to;
  for (; bytes >= 4; bytes -= 4, target += 4) *(word *)target = (uint8_t)byte * 0x01010101u;
  while (bytes--) *target++ = (uint8_t)byte;
  return to;
}
