/* All that kilolearn.c takes from a C library. With these, the Thumb code links none. */

#include <stddef.h>
#include <stdint.h>

/* A Cortex-M4 reads and writes a word at any address. */
typedef uint32_t __attribute__((may_alias, aligned(1))) word;

void *memcpy(void *to, const void *from, size_t bytes);
void *memmove(void *to, const void *from, size_t bytes);
void *memset(void *to, int byte, size_t bytes);
