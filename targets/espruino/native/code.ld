/* One block that runs at any multiple of 4, with its entry first. */
ENTRY(answer_request)
SECTIONS {
  .text 0 : { KEEP(*(.text.answer_request)) *(.text .text.* .rodata .rodata.*) }
  .data : { *(.data .data.* .bss .bss.* COMMON .got .got.*) }
  /DISCARD/ : { *(.ARM.exidx* .comment) }
}
ASSERT(SIZEOF(.data) == 0, "the Thumb code runs from flash, so it may have no variables and no stored addresses")
