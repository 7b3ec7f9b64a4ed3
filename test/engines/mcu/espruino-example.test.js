import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { writeToFlash } from "../../../bench/lib/engine-heap.js";
import { espruino, inFolder, report, resultOf, runIn } from "../../../bench/lib/engines.js";
import { CONFORMANCE_SOURCE, toHex } from "../conformance.js";
import { bundleOf, library, openBundle, testIn } from "./bundles.js";

const [APP, MODEL_FLASH] = ["app", "model-flash"].map((name) =>
  readFileSync(new URL(`../../../examples/espruino/${name}.js`, import.meta.url), "utf8"),
);

/** Flash that loses power once it has erased or written `bytesLeft` bytes. */
function failingFlash(cells, bytesLeft = Number.POSITIVE_INFINITY) {
  const change = (address, length, byteFor) => {
    for (let i = 0; i < length; i++) {
      if (bytesLeft-- === 0) throw new Error("power cut");
      cells[address + i] = byteFor(i);
    }
  };
  return {
    getFree: () => [{ addr: 0, length: cells.length }],
    getPage: () => ({ length: 256 }),
    read: (length, address) => cells.slice(address, address + length),
    erasePage: (address) => change(address, 256, () => 255),
    write: (bytes, address) => change(address, bytes.length, (i) => cells[address + i] & bytes[i]),
  };
}

test("a power cut anywhere in a save leaves the previous model", () => {
  const kilolearn = openBundle("packed");
  const module = {};
  new Function("exports", "kilolearn", MODEL_FLASH)(module, kilolearn);
  const cells = new Uint8Array(2048).fill(255);
  const boot = (flash) => {
    const kept = module.open(flash, 512);
    return { kept, model: kept.load() ?? kilolearn.classifier({ budget: 512 }) };
  };
  for (let round = 0; round < 3; round++) {
    const previous = toHex(boot(failingFlash(cells)).model.save());
    for (let bytesLeft = 0; bytesLeft < 1024; bytesLeft += 8) {
      const { kept, model } = boot(failingFlash(cells, bytesLeft));
      model.learn([`lesson ${round}`], true);
      expect(() => kept.save(model)).toThrow("power cut");
      expect(toHex(boot(failingFlash(cells)).model.save())).toBe(previous);
    }
    const { kept, model } = boot(failingFlash(cells));
    model.learn([`lesson ${round}`], true);
    kept.save(model);
    expect(boot(failingFlash(cells)).model.save()).toEqual(model.save());
  }
});

/** The board around the app. The engine, Storage and the flash are Espruino's own. */
const BOARD = `var reading, pressed, ticked, timedOut, lit, BTN, LED1 = "red", LED2 = "green";
var Puck = { accel: function () { return { acc: reading }; } };
global.setWatch = function (call) { pressed = call; };
global.setInterval = function (call) { ticked = call; };
global.setTimeout = function (call) { timedOut = call; return 1; };
global.digitalPulse = function (led) { lit = led; };
function lightFor(z) { reading = { x: 100, y: -50, z: z }; ticked(); return lit; }
`;

function readings(from, to) {
  return Array.from({ length: to - from }, (_, i) => {
    const n = from + i;
    return {
      x: ((n * 37) % 900) - 400,
      y: ((n * 53) % 700) - 350,
      z: n % 2 ? 8100 + n : -8100 - n,
    };
  });
}

function lessons(from, to) {
  return `${JSON.stringify(readings(from, to))}.forEach(function (each) {
    reading = each;
    pressed({ lastTime: 1, time: each.z > 0 ? 1.1 : 2 });
  });`;
}

function expectedAfter(count) {
  const model = library.classifier({ budget: 2048 });
  for (const { x, y, z } of readings(0, count)) model.learn([x, y, z], z > 0);
  return toHex(model.save());
}

testIn(espruino, "the example learns, and keeps its model through a power cut in a save", () =>
  inFolder((folder) => {
    const run = (script) => runIn(folder, [process.env.ESPRUINO], script);
    const boot = (script) => run(`${BOARD}${APP}\n${script}`);
    const state =
      CONFORMANCE_SOURCE + report("[toHex(model.save()), lightFor(8000), lightFor(-8000)]");
    run(
      writeToFlash("kilolearn.js", bundleOf("packed")) + writeToFlash("model-flash", MODEL_FLASH),
    );
    boot(`${lessons(0, 20)} timedOut(); ${lessons(20, 30)} timedOut();`);
    const cut = `var flash = require("Flash"), dying = {};
      ["getFree", "getPage", "read", "erasePage"].forEach(function (call) { dying[call] = flash[call]; });
      dying.write = function (bytes, address) { flash.write(bytes.subarray(0, 1000), address); throw "power cut"; };
      var doomed = require("model-flash").open(dying, 2048);
      doomed.load();
      doomed.save(model);`;
    expect(boot(lessons(30, 40) + cut)).toContain("power cut");
    expect(resultOf(boot(state))).toEqual([expectedAfter(30), "green", "red"]);
    boot(`${lessons(30, 40)} timedOut();`);
    expect(resultOf(boot(state))).toEqual([expectedAfter(40), "green", "red"]);
  }),
);
