import { refuse } from "../mcu/errors.js";

const CODE_FILE = "kilolearn.bin";

/** Whether the build of the Thumb code that was read last has `packed`. */
export let hasPacked: boolean;

/** The Thumb code where the processor can run it: in Storage, or else copied to RAM. */
export function readCode(): string {
  let code: string | undefined = require("Storage").read(CODE_FILE);
  if (!code) refuse("UNSUPPORTED", `Storage has no ${CODE_FILE}`);
  if (!E.getAddressOf(code, true)) code = E.toFlatString(code);
  if (!code) refuse("LIMIT_EXCEEDED", "memory");
  const checksum = E.CRC32(code);
  hasPacked = CHECKSUMS_WITH_PACKED.indexOf(checksum) >= 0;
  // Running any other bytes would crash the board.
  if (!hasPacked && CHECKSUMS_WITHOUT_PACKED.indexOf(checksum) < 0) {
    refuse("UNSUPPORTED", `${CODE_FILE} is damaged or of another release`);
  }
  return code;
}
