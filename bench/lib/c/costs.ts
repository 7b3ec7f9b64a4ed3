// What the generated C costs on an emulated board: instructions, RAM and flash.

import { execFileSync } from "node:child_process";
import { sparse } from "../../../src/features/sparse.js";
import { Random } from "../../../src/structures/random.js";
import { mean } from "../report.js";
import { compiled, libraryFor, type Machine, without } from "./machines.js";
import { firstFault, play } from "./recording.js";
import { type Twin, Twins } from "./twins.js";

/** How many numbers and flags an example has. */
export const EXAMPLES = {
  "2 numbers, 6 flags": [2, 6],
  "30 flags": [0, 30],
  "30 numbers": [30, 0],
} as const;
export type ExampleName = keyof typeof EXAMPLES;

export const BUDGET_BYTES = 2048;
const PERSONAL_BUDGET_BYTES = 1024;
/** What the arena is sized for. */
const FEATURES = 32;
const WARM_UP = 200;
const MEASURED = 300;
/** So that the model never stops making mistakes, which cost more than right answers. */
const FLIPPED_SHARE = 0.1;

/** Each flag is one of a vocabulary that grows with its place, so that some come often and most seldom. */
function teach(model: Twin, [numbers, flags]: readonly number[], random: Random): void {
  const row = Array.from({ length: numbers }, () => 600 * random.uniform());
  const picks = Array.from({ length: flags }, (_, place) => random.below(2 + place ** 3));
  const sum = (row[0] ?? 300) + (picks.length > 0 ? 200 * picks[0] : row[1] / 3);
  const label = sum > 400 !== random.uniform() < FLIPPED_SHARE;
  const ids = [...row.keys(), ...picks.map((pick, place) => 100000 * (place + 1) + pick)];
  const input = flags > 0 ? sparse(ids, [...row, ...picks.map(() => 1)]) : row;
  model.predict(input);
  model.learn(input, label);
}

export interface Costs {
  /** Instructions: means, but for the slowest update. */
  update: number;
  slowestUpdate: number;
  predict: number;
  save: number;
  load: number;
  /** The arena less the model, and the deepest stack of any call. */
  ramBytesBesideModel: number;
}

/** `kind` is a method, or "personal" for a part on a net. It fails unless the bytes are Node's. */
export function costsOf(
  machine: Machine,
  kind: "packed" | "net" | "personal",
  example: ExampleName,
): Costs {
  const twins = new Twins(FEATURES);
  const random = new Random(1);
  let model = twins.classifier({ method: kind === "packed" ? kind : "net", budget: BUDGET_BYTES });
  const base = kind === "personal" ? model : undefined;
  for (let i = 0; i < WARM_UP; i++) teach(model, EXAMPLES[example], random);
  if (base) model = twins.classifier({ base, budget: PERSONAL_BUDGET_BYTES });
  const first = twins.calls.length;
  for (let i = 0; i < MEASURED; i++) teach(model, EXAMPLES[example], random);
  model.top(8);
  const modelBytes = twins.load(model.save(), { base }).model.store.bytes.length;

  const outcomes = play(
    machine,
    twins.calls,
    without(kind === "packed" ? ["NET", "PERSONAL"] : []),
  );
  const fault = firstFault(twins.calls, outcomes);
  if (fault) throw new Error(`${machine.name} differs from Node at ${fault}`);
  const instructions = (name: string): number[] =>
    outcomes
      .filter((_, i) => i >= first && twins.calls[i].name === name)
      .map((each) => each.instructions);
  const arenaBytes = outcomes[outcomes.length - 1].arenaBytes;
  return {
    update: Math.round(mean(instructions("learn"))),
    slowestUpdate: Math.max(...instructions("learn")),
    predict: Math.round(mean(instructions("predict"))),
    save: instructions("save")[0],
    load: instructions("load")[0],
    ramBytesBesideModel:
      arenaBytes - modelBytes + Math.max(...outcomes.map((each) => each.stackBytes)),
  };
}

const USUAL_CALLS = "create load view refusal save learn predict probabilities top token".split(
  " ",
);

/**
 * What the linker keeps for all calls of the header or for the usual ones, with all that they take
 * from the compiler's libraries. It fails if that has global state.
 */
export function flashBytes(machine: Machine, leftOut: string[], calls: "all" | "usual"): number {
  const library = libraryFor(machine, without(leftOut));
  const kept = USUAL_CALLS.map((call) => `-Wl,--require-defined=kilolearn_${call}`);
  const alone = ["-nostartfiles", "--specs=nano.specs", "-Wl,--entry=kilolearn_create"];
  const image = compiled(machine, [
    library,
    ...alone,
    ...(calls === "all" ? [] : [...kept, "-Wl,--gc-sections"]),
  ]);
  const sizes = execFileSync("arm-none-eabi-size", [image], { encoding: "utf8" }).match(/\d+/g);
  const [text, data, zeroed] = (sizes ?? []).map(Number);
  if (data + zeroed !== 0)
    throw new Error(`the library has ${data + zeroed} bytes of global state`);
  return text;
}
