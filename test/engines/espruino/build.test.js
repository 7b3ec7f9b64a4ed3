import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { BUILDS, hasArmCompiler, linkCode } from "../../../scripts/espruino.js";
import { CHECKOUT, scratchFolder } from "../../package/unpacked.js";
import { refusal, testNeeding } from "../../support/checks.js";
import { MODULE_FOLDER } from "./board.js";

const testBuilt = (name, body) => testNeeding(hasArmCompiler(), "arm-none-eabi-gcc", name, body);

testBuilt(
  "the Thumb code starts with its entry, and has no variables and no addresses",
  async () => {
    const path = join(scratchFolder(), "code.elf");
    await linkCode(path, ["-Wl,--emit-relocs", "-Werror"]);
    const tool = (name, flag) => `${execFileSync(`arm-none-eabi-${name}`, [flag, path])}`;
    expect(tool("nm", "-n")).toMatch(/^00000000 [Tt] answer_request$/m);
    expect(tool("size", "-B")).toMatch(/^\s*\d+\s+0\s+0\s/m);
    const kinds = [...new Set(tool("readelf", "-r").match(/R_ARM_\w+/g))];
    expect(kinds).toContain("R_ARM_THM_CALL");
    expect(kinds.filter((kind) => !/^R_ARM_(THM_CALL|THM_JUMP\d+|REL32)$/.test(kind))).toEqual([]);
  },
);

/** Starts the module on as much of Espruino as it needs until its first call. */
function start(code) {
  const script = createRequire(join(scratchFolder(), "x.js")).resolve(
    "kilolearn/espruino/kilolearn.js",
  );
  const E = {
    getAddressOf: () => 4096,
    CRC32: crc32,
    nativeCall: () => () => {},
    toFlatString: ({ count }) => count,
    toArrayBuffer: (count) => new ArrayBuffer(count),
  };
  const started = new Function("E", "require", `${readFileSync(script)}; return kilolearn`);
  return started(E, () => ({ read: () => code }));
}

testBuilt("the package's module takes each build of its Thumb code, and no other bytes", () => {
  for (const name of Object.keys(BUILDS)) {
    const code = readFileSync(join(MODULE_FOLDER, name));
    expect(Object.keys(start(code)).join()).toBe("classifier,regressor,load,sparse,windowFeatures");
    expect(refusal(() => start(code.with(99, ~code[99]))).code).toBe("UNSUPPORTED");
  }
});

test("without the compiler, the build says that the module is left out", () => {
  const cwd = scratchFolder();
  const command = [
    "--import",
    createRequire(import.meta.url).resolve("tsx"),
    join(CHECKOUT, "scripts/build.ts"),
  ];
  const options = { cwd, env: { PATH: "" }, encoding: "utf8" };
  const done = spawnSync(process.execPath, [...command, "espruino"], options);
  expect(done.stderr).toBe(
    "dist/espruino is left out, because arm-none-eabi-gcc is not installed.\n",
  );
  expect(done.status).toBe(0);
  expect(readFileSync(join(cwd, "dist/espruino/left-out.txt"), "utf8")).toContain("not installed");
});
