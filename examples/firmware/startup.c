/* Starts a Cortex-M under QEMU, with the C library's files on the host through semihosting. */

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

extern uint8_t data_in_flash[], data_start[], data_end[], bss_end[], stack_top[];
void initialise_monitor_handles(void);
int main(void);

void reset(void) {
#ifdef __ARM_FP
  /* Gives access to the floating-point unit. */
  *(volatile uint32_t *)0xe000ed88 |= 0xfu << 20;
#endif
  memcpy(data_start, data_in_flash, (size_t)(data_end - data_start));
  memset(data_end, 0, (size_t)(bss_end - data_end));
  initialise_monitor_handles();
  exit(main());
}

static void fault(void) { abort(); }

__attribute__((section(".vectors"), used)) static const struct {
  void *stack;
  void (*reset)(void), (*non_maskable)(void), (*hard_fault)(void);
} vectors = {stack_top, reset, fault, fault};
