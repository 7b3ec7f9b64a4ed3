import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { classifier } from "kilolearn";
import { beforeAll, expect, test } from "vitest";
import { CLI, libsvmOf, scratch } from "./support.js";

const { path, write, run } = scratch();
const saved = Buffer.from(classifier().save());

beforeAll(() => {
  write("a.libsvm", libsvmOf(100));
  write("long.libsvm", libsvmOf(30_000));
  write("cut.gz", gzipSync(libsvmOf(5000)).subarray(0, -100));
  write("a.model", saved);
  write("cut.model", saved.subarray(0, 100));
  write("seeded.model", classifier({ seed: 2 }).save());
});

test.each([
  ["train none", /cannot read none: no such file.*\[IO_FAILED\]/],
  ["train cut.gz --save a.model", /cut\.gz:\d+: the gzip data is cut short/],
  ["train none --save none/a.model", /cannot write none\/a\.model/],
  ["train a.libsvm --save a.libsvm", /which is an input/],
  ["train a.libsvm --test none --save a.model", /cannot read none/],
  ["train a.libsvm --resume a.model --budget 2KiB", /--budget is 2048, but a\.model has 8192/],
  ["train a.libsvm --resume a.model --set rate=3", /--set rate is 3, but a\.model has 1/],
  ["train a.libsvm --budget 40", /\[BUDGET_TOO_SMALL\]/],
  ["inspect cut.model", /cut\.model: .*\[SNAPSHOT_TRUNCATED\]/],
  ["merge a.model seeded.model --save a.model", /a\.model and seeded\.model: .* seeds/],
])("%s is refused in one line, and changes no model", (words, message) => {
  const { status, stdout, stderr } = run(words);
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr.trim().split("\n").at(-1)).toMatch(message);
  expect(readFileSync(path("a.model")).equals(saved)).toBe(true);
});

test("bad usage has its own exit status", () => {
  expect(run("train a.libsvm --seed x")).toMatchObject({ status: 2, stdout: "" });
});

test("a kill in the middle of a save leaves the old model whole", () => {
  const killer = write(
    "kill.cjs",
    `const fs = require("node:fs");
    fs.writeFileSync = (file, bytes) => {
      fs.writeSync(typeof file === "number" ? file : fs.openSync(file, "w"), bytes, 0, 100);
      process.kill(process.pid, "SIGKILL");
    };`,
  );
  const { signal } = run("train a.libsvm --resume a.model --save a.model", {
    node: ["-r", killer],
  });
  expect(signal).toBe("SIGKILL");
  expect(readFileSync(path("a.model")).equals(saved)).toBe(true);
});

test("progress is shown on a terminal alone", () => {
  const slowClock = "let now = 0; performance.now = () => (now += 1000);";
  const on = (isTTY) => ({
    node: ["-r", write("tty.cjs", `${slowClock} process.stderr.isTTY = ${isTTY};`)],
  });
  expect(run("train a.libsvm", on(true)).stderr).toMatch(/\r.*100 examples, error/);
  expect(run("train a.libsvm", on(false)).stderr).not.toContain("examples");
});

test("a closed pipe ends predict quietly", async () => {
  const child = spawn(process.execPath, [CLI, "predict", path("a.model"), path("long.libsvm")]);
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect(await once(child, "close")).toEqual([0, null]);
});

test("predict answers a pipe that stays open, and a bad line ends it", async () => {
  const child = spawn(process.execPath, [CLI, "predict", path("a.model"), "-"]);
  child.stdin.write("1 1:1\n");
  expect(String(await once(child.stdout, "data"))).toBe("1\t0.5\n");
  child.stdin.write("1 oops\n");
  expect(await once(child, "exit")).toEqual([1, null]);
});
