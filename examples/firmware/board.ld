/* The micro:bit's memory, which QEMU's mps2-an386 has too. */
MEMORY {
  flash (rx) : ORIGIN = 0, LENGTH = 256K
  ram (rw) : ORIGIN = 0x20000000, LENGTH = DEFINED(ram_bytes) ? ram_bytes : 16K
}

ENTRY(reset)

SECTIONS {
  .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > flash
  .ARM.exidx : { *(.ARM.exidx*) } > flash
  .data : ALIGN(8) { data_start = .; *(.data*) data_end = .; } > ram AT > flash
  .bss : { *(.bss*) *(COMMON) bss_end = .; } > ram
  data_in_flash = LOADADDR(.data);
  end = ALIGN(8);
  stack_top = ORIGIN(ram) + LENGTH(ram);
}
