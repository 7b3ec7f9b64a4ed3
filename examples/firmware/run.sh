#!/bin/sh
# Trains a base, builds the firmware in the present folder, and runs it on QEMU's micro:bit.
set -e
example=$(dirname "$0")
dist=$example/../../dist

node "$example/make-base.js"
node "$dist/cli.js" export gestures.model --c > gestures.h
arm-none-eabi-gcc -Os -Wall -mcpu=cortex-m0 -mthumb -DKILOLEARN_WITH_PACKED=0 -I . -I "$dist/c" \
  "$example/main.c" "$example/startup.c" "$dist/c/kilolearn.c" -T "$example/board.ld" \
  -nostartfiles --specs=nano.specs --specs=rdimon.specs -Wl,--gc-sections -o firmware.elf
qemu-system-arm -M microbit -display none -monitor none -serial none -semihosting -kernel firmware.elf
