import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { report, resultOf } from "../../../bench/lib/engines.js";
import { firmware } from "../../../bench/lib/firmware.js";
import { Random } from "../../../src/structures/random.js";
import { toHex } from "../conformance.js";
import { bundleOf, openBundle } from "../mcu/bundles.js";
import { filesOf, testOnBoard } from "./board.js";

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

/** A Puck.js around the app. `sense(samples)` plays a window, and returns the light that it lit. */
const BOARD = `var pressed, sensed, lit, BTN, LED1 = "red", LED2 = "green", LED3 = "blue";
var Puck = { on: function (event, call) { sensed = call; }, accelOn: function () {} };
var setWatch = function (call) { pressed = call; }, digitalPulse = function (led) { lit = led; };
function sense(samples) {
  lit = "none";
  for (var i = 0; i < samples.length; i += 3) sensed({ acc: { x: samples[i], y: samples[i + 1], z: samples[i + 2] } });
  return lit;
}
`;
const LIGHTS = ["red", "green", "blue", "none"];
const GRAVITY = 8192;

/** A second of waving, circling, tapping or resting, each time with another force, pace and phase. */
function windowOf(gesture, random) {
  const [force, pace, phase] = [3000, 0.3, 6].map((size) => size * (1 + random.uniform()));
  return Array.from({ length: 26 }, (_, time) => {
    const angle = phase + pace * time;
    return [
      [force * Math.sin(2 * angle), 0, GRAVITY],
      [force * Math.sin(angle), force * Math.cos(angle), GRAVITY],
      [0, 0, GRAVITY + (time % 8 === Math.floor(phase) % 8 ? 2 * force : 0)],
      [0, 0, GRAVITY],
    ][gesture].map((level) => Math.round(level + 300 * random.normal()));
  }).flat();
}

/** JS that gives one lesson in each gesture. */
function lessons(seed) {
  const random = new Random(seed);
  const lesson = (_, gesture) =>
    "pressed();".repeat(gesture + 1) +
    Array.from({ length: 5 }, () => `sense([${windowOf(gesture, random)}]);`).join("\n");
  return LIGHTS.map(lesson).join("\n");
}

/** JS for the lights that some windows of each gesture in turn light. */
function lights(rounds) {
  const random = new Random(99);
  return `[${Array.from({ length: 4 * rounds }, (_, i) => `sense([${windowOf(i % 4, random)}])`)}]`;
}

/** Runs the app on Node, with the ES5 script, and then some JS. */
function onNode(work, { freeBytes = 4096, storage = {}, print = () => {} } = {}) {
  const stored = (name) => (name === "kilolearn.js" ? "" : undefined);
  const modules = {
    Flash: failingFlash(new Uint8Array(freeBytes).fill(255)),
    Storage: { read: stored, ...storage },
    "model-flash": {},
  };
  const given = ["require", "print", "exports"];
  return new Function(...given, `${bundleOf("net")}{${MODEL_FLASH}}${BOARD}${APP}${work}`)(
    (name) => modules[name],
    print,
    modules["model-flash"],
  );
}

test("after two lessons in each, the app tells four gestures apart", () => {
  const lit = onNode(`${lessons(1)}${lessons(2)} return ${lights(25)}`);
  expect(lit.filter((light, i) => light === LIGHTS[i % 4]).length).toBeGreaterThanOrEqual(95);
});

test("with no room in flash or Storage, the app says so and learns on", () => {
  const said = [];
  const write = () => {
    throw new Error("Unable to find or create file");
  };
  const options = { freeBytes: 1024, storage: { write }, print: (line) => said.push(line) };
  const work = `${lessons(1)} return model.save()`;
  expect(onNode(work, options)).toEqual(onNode(work));
  expect(said.join(" ")).toMatch(/need 4096 bytes of free flash.* leaves 1024.*Storage is full/);
});

const PUCK_STORAGE_BYTES = 40960;

/** Boots the app once for each piece of work, with no more Storage than a Puck.js has. */
function boots(before, ...works) {
  const files = { ...filesOf("net.bin"), "model-flash": MODEL_FLASH, "app.js": APP };
  const script = `var count = +require("Storage").read("boots") || 0;
    if (!count) require("Storage").write("filler", "", 0, require("Storage").getStats().totalBytes - ${PUCK_STORAGE_BYTES});
    require("Storage").write("boots", "" + (count + 1));
    if (count < ${works.length - 1}) { clearTimeout(); setTimeout(load, 0); }
    ${before};${BOARD}
    eval(require("Storage").read("app.js"));
    ${works.map((work, i) => `if (count === ${i}) { ${work} }`).join("\n")}`;
  return firmware.run(script, files);
}

function expectTwoLessonsKept(output) {
  const state = `[Buffer.from(model.save()).toString("base64"), ${lights(2)}]`;
  expect(resultOf(output)).toEqual(onNode(`${lessons(1)}${lessons(2)} return ${state}`));
}

const STATE = report(`[btoa(model.save()), ${lights(2)}]`);

testOnBoard("the example learns, and keeps its model through a power cut in a save", () => {
  const cut = `var flash = require("Flash"), dying = {};
    ["getFree", "getPage", "read", "erasePage"].forEach(function (call) { dying[call] = flash[call]; });
    dying.write = function (bytes, address) { flash.write(bytes.subarray(0, 1000), address); throw "power cut"; };
    var doomed = require("model-flash").open(dying, 2048);
    doomed.load();
    model.learn([1], "tap");
    doomed.save(model);`;
  const output = boots("", lessons(1), cut, lessons(2), STATE);
  expect(output).toContain("power cut");
  expectTwoLessonsKept(output);
});

testOnBoard("with no free flash, the example says so and keeps its model in Storage", () => {
  const full = 'Modules.addCached("Flash", "exports.getFree = function () { return []; }")';
  const output = boots(full, lessons(1), lessons(2), STATE);
  expect(output).toContain("leaves 0. It goes to Storage");
  expectTwoLessonsKept(output);
});
