/*
 * Preloaded into mqjs on Linux, this makes its bytecode as read-only as flash: a write is a
 * segmentation fault. mqjs must first relocate the bytecode, so the pages are locked only when the
 * script asks for the time, which is its first statement.
 */

#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

void *__libc_malloc(size_t bytes);
void __libc_free(void *block);

static void *bytecode;
static size_t bytecode_bytes;

/* mqjs reads a file into a block that is one byte longer. */
void *malloc(size_t bytes) {
  if (bytecode || bytes != strtoul(getenv("BYTECODE_BYTES"), NULL, 10) + 1) return __libc_malloc(bytes);
  bytecode_bytes = bytes;
  return bytecode = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

void free(void *block) {
  if (block != bytecode) __libc_free(block);
}

int gettimeofday(struct timeval *time, void *zone) {
  if (bytecode && mprotect(bytecode, bytecode_bytes, PROT_READ) != 0) abort();
  return (int)syscall(SYS_gettimeofday, time, zone);
}
