/* What the player does differently on an emulated board, where it measures, and on the host. */

#ifdef __thumb__

static uint32_t metered_instructions, metered_stack_bytes;

/* SysTick counts down. Under `-icount` it is a clock of instructions, whose rate is measured. */
#define SYSTICK ((volatile uint32_t *)0xe000e010)
enum { TICKS_MAX = 0xffffff, TRIAL_INSTRUCTIONS = 2000000, STACK_WORDS = 512, PAINT = 0x5aa55aa5 };

static uint32_t trial_ticks, ticks_before;

static uint32_t ticks_since(uint32_t before) { return (before - SYSTICK[2]) & TICKS_MAX; }

static void start_meter(void) {
  SYSTICK[1] = TICKS_MAX;
  SYSTICK[0] = 5;
  while (SYSTICK[2] == 0) continue;
  uint32_t before = SYSTICK[2], rounds = TRIAL_INSTRUCTIONS / 2;
  __asm__ volatile(".syntax unified\n1: subs %0, #1\n bne 1b" : "+l"(rounds) : : "cc");
  trial_ticks = ticks_since(before);
}

static inline __attribute__((always_inline)) volatile uint32_t *stack_pointer(void) {
  volatile uint32_t *top;
  __asm__ volatile("mov %0, sp" : "=r"(top));
  return top;
}

#define MEASURED(type, expression)                                                               \
  __extension__({                                                                                \
    volatile uint32_t *top = stack_pointer(), *at;                                               \
    for (at = top - STACK_WORDS; at < top; at++) *at = PAINT;                                    \
    ticks_before = SYSTICK[2];                                                                   \
    type outcome = (expression);                                                                 \
    uint32_t ticks = (ticks_before - SYSTICK[2]) & TICKS_MAX;                                    \
    for (at = top - STACK_WORDS; at < top && *at == PAINT;) at++;                                \
    metered_stack_bytes = 4 * (uint32_t)(top - at);                                              \
    metered_instructions = (uint32_t)((uint64_t)ticks * TRIAL_INSTRUCTIONS / trial_ticks);       \
    outcome;                                                                                     \
  })

static void *read_only_copy(const void *bytes, size_t length) { return bytes ? memcpy(malloc(length), bytes, length) : NULL; }
static void free_read_only(void *copy, size_t length) { (void)length, free(copy); }

#else

#include <sys/mman.h>
#include <unistd.h>

enum { metered_instructions = 0, metered_stack_bytes = 0 };
static void start_meter(void) {}
#define MEASURED(type, expression) (expression)

/* As in flash, a write faults. So does a read past the end, which lies against a closed page. */
static size_t pages_for(size_t length) { return (length / (size_t)getpagesize() + 1) * (size_t)getpagesize(); }
static size_t whole_words(size_t length) { return (length + 3) & ~(size_t)3; }

static void *read_only_copy(const void *bytes, size_t length) {
  if (!bytes) return NULL;
  size_t open = pages_for(length);
  uint8_t *pages = (uint8_t *)mmap(NULL, open + 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  mprotect(pages, open, PROT_READ | PROT_WRITE);
  void *copy = memcpy(pages + open - whole_words(length), bytes, length);
  mprotect(pages, open, PROT_READ);
  return copy;
}

static void free_read_only(void *copy, size_t length) {
  if (copy) munmap((uint8_t *)copy + whole_words(length) - pages_for(length), pages_for(length) + 1);
}

#endif

#define METERED(expression) MEASURED(int, expression)
#define METERED_MODEL(expression) MEASURED(kilolearn *, expression)
#define METERED_BYTES(expression) MEASURED(const uint8_t *, expression)
