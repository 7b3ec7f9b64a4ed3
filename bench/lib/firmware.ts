import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { inFolder } from "./engines.js";

// Real Espruino firmware on QEMU's netduinoplus2, a Cortex-M4. docs/targets/espruino.md says what
// the firmware must be like.

const path = process.env.ESPRUINO_FIRMWARE ?? "";

/** QEMU cannot program its flash, so the firmware has Storage and its free flash in this RAM. */
const STORAGE_ADDRESS = 0x20000000;
const WRITABLE_BYTES = 65536;
/** Flash that the firmware leaves free. A script there takes neither variables nor Storage. */
const SCRIPT_ADDRESS = 0x08080000;
/** A file in Storage starts with its length and its name. */
const FILE_HEADER_BYTES = 32;
/** TIM2 counts nanoseconds, and under `-icount shift=0` each instruction takes one. */
const COUNTER_ADDRESS = 0x40000024;
const TIMEOUT_MS = 120000;

export type Files = Record<string, string | Uint8Array>;

function storageOf(files: Files): Buffer {
  const image = Buffer.alloc(WRITABLE_BYTES, 255);
  let at = 0;
  for (const [name, content] of Object.entries(files)) {
    const bytes = Buffer.from(content);
    image.fill(0, at, at + FILE_HEADER_BYTES).writeUInt32LE(bytes.length, at);
    image.write(name, at + 4);
    image.set(bytes, at + FILE_HEADER_BYTES);
    at += FILE_HEADER_BYTES + 4 * Math.ceil(bytes.length / 4);
  }
  return image;
}

/** Boots with these files in Storage and runs a script. Returns all that it printed, errors included. */
function run(script: string, files: Files = {}): string {
  const code = `E.memoryArea(${SCRIPT_ADDRESS},${Buffer.byteLength(script)})`;
  // The reboot ends QEMU, even after an error.
  const boot = `setTimeout(E.reboot,0);eval(${code})`;
  return inFolder((folder) => {
    writeFileSync(join(folder, "storage"), storageOf({ ".bootcde": boot, ...files }));
    writeFileSync(join(folder, "script"), script);
    const flags = `-M netduinoplus2 -display none -monitor none -serial stdio -no-reboot
      -icount shift=0,sleep=off
      -device loader,file=storage,addr=${STORAGE_ADDRESS},force-raw=on
      -device loader,file=script,addr=${SCRIPT_ADDRESS},force-raw=on`.split(/\s+/);
    const done = spawnSync("qemu-system-arm", [...flags, "-kernel", resolve(path)], {
      cwd: folder,
      encoding: "latin1",
      timeout: TIMEOUT_MS,
    });
    if (done.error) throw new Error(`${done.error.message}: ${done.stdout}`);
    return done.stdout + done.stderr;
  });
}

export const firmware = {
  name: "Espruino firmware",
  needs: "the path of Espruino firmware for QEMU in ESPRUINO_FIRMWARE",
  inCi: false,
  present: path !== "",
  run,
};

/** JS that declares `instructions(work)`: how many a call takes, beyond one that does nothing. */
export const INSTRUCTION_COUNTER = `function elapsed(work) {
  var start = peek32(${COUNTER_ADDRESS});
  work();
  return (peek32(${COUNTER_ADDRESS}) - start) >>> 0;
}
function instructions(work) { return elapsed(work) - elapsed(function () {}); }
`;
