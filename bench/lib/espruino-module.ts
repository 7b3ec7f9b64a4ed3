import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BUDGET_BYTES, EXAMPLES, type ExampleName } from "./c/costs.js";
import { updates } from "./engine-heap.js";
import { report, resultOf } from "./engines.js";
import { type Files, firmware, INSTRUCTION_COUNTER } from "./firmware.js";

export type Method = "packed" | "net";

export const LOAD_MODULE = 'eval(require("Storage").read("kilolearn.js"));\n';

const UPDATES = 100;

/** What Storage must hold for the module to run one build of its Thumb code, such as "net.bin". */
export function moduleFiles(build: string, folder = "dist/espruino"): Files {
  const read = (name: string): Buffer => readFileSync(join(folder, name));
  return { "kilolearn.js": read("kilolearn.js"), "kilolearn.bin": read(build) };
}

/** The RAM that the module, a model and its updates take, in bytes and in Espruino's variables. */
export function ramOf(budgetBytes: number): { bytes: number; variables: number } {
  const script = `var empty = process.memory().usage;${LOAD_MODULE}${updates(budgetBytes, UPDATES)}
${report("[process.memory().usage - empty, process.memory().blocksize]")}`;
  const [variables, each] = resultOf<number[]>(firmware.run(script, moduleFiles("packed.bin")));
  return { bytes: variables * each, variables };
}

/** JS that makes what `learn` is given from the typed arrays `ids` and `values`. */
export const FORMS = {
  "sparse, of typed arrays": "refilled",
  "sparse, of plain arrays": "kilolearn.sparse(ids.slice(), numbers ? values.slice() : undefined)",
  "a Float32Array": "values",
  "a plain array": "values.slice()",
  tokens: "ids.slice().map(function (id) { return id.toString(36); })",
};

export interface Instructions {
  learn: number;
  predict: number;
  save: number;
  load: number;
}

/**
 * For whole calls from JavaScript, on a stream like that of `costsOf`. Those on an example are means
 * of `count`, after as many updates.
 */
export function instructionsOf(
  method: Method,
  example: ExampleName,
  {
    form = FORMS["sparse, of typed arrays"],
    files = moduleFiles(`${method}.bin`),
    count = UPDATES,
  } = {},
): Instructions {
  const [numbers, flags] = EXAMPLES[example];
  const script = `${LOAD_MODULE}${INSTRUCTION_COUNTER}
var model = kilolearn.classifier({ method: "${method}", budget: ${BUDGET_BYTES} }), numbers = ${numbers};
var ids = new Uint32Array(${numbers + flags}), values = new Float32Array(ids.length);
var refilled = kilolearn.sparse(ids, values), bits = 1, sums = { learn: 0, predict: 0 }, x, y, saved;
for (var i = -${count}; i < ${count}; i++) {
  for (var k = 0; k < ids.length; k++) {
    bits = (bits * 75) % 65537;
    var place = k - numbers;
    ids[k] = place < 0 ? k : 100000 * (place + 1) + (bits % (2 + place * place * place));
    values[k] = place < 0 ? bits / 109 : 1;
  }
  x = ${form};
  y = (numbers ? values[0] : 300) + (${flags} ? 200 * (ids[numbers] & 1) : values[1] / 3) > 400;
  if (bits % 10 === 0) y = !y;
  if (i < 0) model.learn(x, y);
  else {
    sums.predict += instructions(function () { model.predict(x); }) / ${count};
    sums.learn += instructions(function () { model.learn(x, y); }) / ${count};
  }
}
sums.save = instructions(function () { saved = model.save(); });
model = undefined;
sums.load = instructions(function () { kilolearn.load(saved); });
for (var call in sums) sums[call] = Math.round(sums[call]);
${report("sums")}`;
  return resultOf(firmware.run(script, files));
}
