// Compiles dist/c for this computer or an emulated board, and runs programs there.

import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export interface Machine {
  name: string;
  /** The programs that it takes. CI has them all. */
  needs: string[];
  compiler: string;
  flags: string[];
  /** QEMU's name for the board. */
  board?: string;
}

const LIBRARY = resolve("dist/c/kilolearn.c");
const FIRMWARE = resolve("examples/firmware");
const BUILDS = join(tmpdir(), "kilolearn-c");
/** More than a micro:bit has, for the player's copies of snapshots. */
const RAM_BYTES = 131072;
const WARNINGS = ["-Wall", "-Wextra", "-Werror"];

export function host(name: string, compiler: string, flags: string): Machine {
  return { name, needs: [compiler], compiler, flags: flags.split(" ") };
}

function board(name: string, qemuName: string, flags: string): Machine {
  const compiler = "arm-none-eabi-gcc";
  const all = `-Os -ffunction-sections -mthumb ${flags}`.split(" ");
  return { name, needs: [compiler, "qemu-system-arm"], compiler, flags: all, board: qemuName };
}

export const SANITISED = host(
  "the host under sanitisers",
  "cc",
  "-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -DKILOLEARN_HARDWARE_DOUBLES=0",
);
export const M0 = board("Cortex-M0", "microbit", "-mcpu=cortex-m0");
export const M4 = board(
  "Cortex-M4",
  "mps2-an386",
  "-mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16",
);

/** What a machine lacks here. Under CI that is an error. */
export function missingFor({ needs }: Machine): string[] {
  const missing = needs.filter((program) => spawnSync(program, ["--version"]).error);
  if (missing.length > 0 && process.env.CI) throw new Error(`CI must provide ${missing}`);
  return missing;
}

/** The path of what a compiler makes. It is kept for as long as the files that it reads stay the same. */
export function compiled(machine: Machine, args: string[], headers: string[] = []): string {
  const all = [...machine.flags, ...WARNINGS, "-I", resolve("dist/c"), ...args];
  const hash = createHash("sha1").update(`${machine.compiler} ${all}`);
  for (const file of [...args, ...headers, LIBRARY, "dist/c/kilolearn.h"]) {
    if (/\.(c|h|ld)$/.test(file)) hash.update(readFileSync(file));
  }
  const path = join(BUILDS, `${hash.digest("hex")}${args.includes("-c") ? ".o" : ""}`);
  if (existsSync(path)) return path;
  mkdirSync(BUILDS, { recursive: true });
  execFileSync(machine.compiler, [...all, "-o", `${path}.${process.pid}`], { encoding: "utf8" });
  renameSync(`${path}.${process.pid}`, path);
  return path;
}

/** Such as `["NET"]`, to leave that out. */
export function without(features: string[]): string[] {
  return features.map((feature) => `-DKILOLEARN_WITH_${feature}=0`);
}

export function libraryFor(machine: Machine, flags: string[] = []): string {
  return compiled(machine, ["-std=c99", "-pedantic", ...flags, "-c", LIBRARY]);
}

/** A program of these sources, with the library unless they include it. */
export function programFor(
  machine: Machine,
  sources: string[],
  flags: string[] = [],
  headers: string[] = [],
): string {
  const startup = [
    `${FIRMWARE}/startup.c`,
    `-Wl,--defsym=ram_bytes=${RAM_BYTES}`,
    "-T",
    `${FIRMWARE}/board.ld`,
    "-nostartfiles",
  ];
  const bare = machine.board
    ? [...startup, "--specs=nano.specs", "--specs=rdimon.specs", "-Wl,--gc-sections"]
    : [];
  return compiled(machine, [...flags, ...sources, ...bare], headers);
}

/** Runs a program in a folder, and returns what it printed. */
export function runOn(machine: Machine, program: string, folder: string): string {
  const emulator = `-M ${machine.board} -global nrf51-soc.sram-size=${RAM_BYTES} -display none -monitor none -serial none -semihosting -icount shift=0 -kernel`;
  const [file, ...args] = machine.board
    ? ["qemu-system-arm", ...emulator.split(" "), program]
    : [program];
  const done = spawnSync(file, args, { cwd: folder, encoding: "utf8", timeout: 100_000 });
  if (done.status === 0) return done.stdout;
  throw new Error(
    `${machine.name} ended with ${done.error ?? done.signal ?? done.status}\n${done.stdout}${done.stderr}`,
  );
}
