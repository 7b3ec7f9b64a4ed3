import { execFile, spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import * as protocol from "../targets/espruino/protocol.js";
import { buildScript } from "./mcu.js";

const COMPILER = "arm-none-eabi-gcc";
const NATIVE = "targets/espruino/native";
const FOLDER = "dist/espruino";

/** Each build of the Thumb code, and what it leaves out. */
export const BUILDS: Record<string, string[]> = {
  "kilolearn.bin": [],
  "packed.bin": ["NET", "PERSONAL"],
  "packed-personal.bin": ["NET"],
  "net.bin": ["PACKED", "PERSONAL"],
  "net-personal.bin": ["PACKED"],
};

/** The Thumb code reads the first, and Espruino the others. */
const KEPT_NAMES = ["arrays", "data", "count"];

const run = promisify(execFile);

const FLAGS = [
  ...["-mthumb", "-mcpu=cortex-m4", "-mfloat-abi=soft", "-Os", "-Wall"],
  // It runs wherever Espruino puts it, and Espruino aligns nothing to more than 4 bytes.
  ...["-fpie", "-fvisibility=hidden", "-fpack-struct=4"],
  // No library of the toolchain's is linked, so the files hold only this project's code.
  ...["-nostdlib", "-ffreestanding", "-fbuiltin", "-fno-tree-loop-distribute-patterns"],
  ...["-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections", `-T${NATIVE}/code.ld`],
  ...[`-I${NATIVE}`, "-Idist/c"],
  ...Object.entries(protocol).map(([name, value]) => `-D${name}=(${value})`),
];

export function hasArmCompiler(): boolean {
  return !spawnSync(COMPILER, ["--version"]).error;
}

/** Gzip ends with it and a length. Node has a call for it only from 20.15. */
function crc32(bytes: Buffer): number {
  return gzipSync(bytes).subarray(-8).readUInt32LE();
}

/** Links the Thumb code from dist/c, as an ELF file. */
export async function linkCode(path: string, flags: string[]): Promise<void> {
  const sources = [`${NATIVE}/requests.c`, `${NATIVE}/string.c`];
  await run(COMPILER, [...FLAGS, ...flags, ...sources, "-o", path]);
}

async function buildCode([name, leftOut]: [string, string[]]) {
  const path = `${FOLDER}/${name}`;
  await linkCode(
    path,
    leftOut.map((part) => `-DKILOLEARN_WITH_${part}=0`),
  );
  await run("arm-none-eabi-objcopy", ["-O", "binary", path]);
  chmodSync(path, 0o644);
  return { hasPacked: !leftOut.includes("PACKED"), checksum: crc32(readFileSync(path)) };
}

export async function buildEspruino(): Promise<void> {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  if (!hasArmCompiler()) {
    const reason = `${FOLDER} is left out, because ${COMPILER} is not installed.`;
    console.warn(reason);
    // npm hides a dependency's build, so whoever looks for the module finds the reason in its place.
    writeFileSync(`${FOLDER}/left-out.txt`, `${reason} Install that, and build again.\n`);
    return;
  }
  const builds = await Promise.all(Object.entries(BUILDS).map(buildCode));
  const checksums = (hasPacked: boolean): number[] =>
    builds.filter((build) => build.hasPacked === hasPacked).map((build) => build.checksum);
  await buildScript(
    "targets/espruino/index.ts",
    {
      file: `${FOLDER}/kilolearn.js`,
      intro: `var CHECKSUMS_WITH_PACKED = [${checksums(true)}], CHECKSUMS_WITHOUT_PACKED = [${checksums(false)}];`,
    },
    { keptNames: KEPT_NAMES },
  );
}
