import type { Call } from "../../bench/lib/c/recording.js";
import { type Twin, Twins } from "../../bench/lib/c/twins.js";
import { KilolearnError } from "../../src/errors.js";
import { sparse } from "../../src/features/sparse.js";
import { readHeader } from "../../src/memory/header.js";
import { arrange, REGRESSION } from "../../src/memory/layout.js";
import type { Store } from "../../src/memory/store.js";
import { Random } from "../../src/structures/random.js";
import { forge, pick } from "../fuzz/forge.js";
import { anyArena, anyCreation, anyUse } from "./arguments.js";

const FORGERIES = 40;
const CREATIONS = 20;
const USES = 12;
/** Room for all the columns that a forgery could have. */
const FEATURES = 256;
/** C does not read the first two, and takes labels only as the library writes them. */
const TEXT_PARTS = ["fields", "names", "labels"];

function teach(model: Twin, random: Random, count: number): void {
  const { task } = model.model.store;
  const classes = "classes" in model.model ? model.model.classes.length : 3;
  for (let i = 0; i < count; i++) {
    const label = random.below(classes);
    const row = Array.from({ length: 5 }, (_, column) => 30 * column + label + random.below(3));
    const input = i % 3 === 0 ? sparse([9 + random.below(40), 99 + label], [1, 2]) : row;
    model.learn(input, task === REGRESSION ? 7.5 * label : label);
    if (i % 4 === 0) model.predict(input);
  }
}

function originalOf(twins: Twins, random: Random): { model: Twin; base?: Twin } {
  const labels = pick(random, [undefined, {}, { classes: [0, 1, 2] }]);
  const make = (options: object): Twin =>
    labels ? twins.classifier(options) : twins.regressor(options);
  const budget = (): number => pick(random, [400, 768, 2048]);
  const shared = make({ method: pick(random, ["packed", "net"]), budget: budget(), ...labels });
  teach(shared, random, pick(random, [0, 10, 150]));
  if (random.below(3) > 0) return { model: shared };
  const base = twins.load(shared.save(), { isView: true });
  const model = make({ base, budget: budget() });
  teach(model, random, pick(random, [0, 10, 150]));
  return { model, base };
}

function isTextIntact(store: Store, bytes: Uint8Array): boolean {
  const isKept = (at: number): boolean => bytes[at] === store.bytes[at];
  const [before, now] = [store.bytes, bytes].map((each) => each.length >= 64 && readHeader(each));
  return (
    !!before &&
    !!now &&
    before.optionMask === now.optionMask &&
    before.method === now.method &&
    before.task === now.task &&
    arrange(store).parts.every(
      ({ name, offset, length }) =>
        !TEXT_PARTS.includes(name) || Array.from({ length }, (_, i) => offset + i).every(isKept),
    )
  );
}

/** The C must refuse what the library refuses, for the same reason, and learn on alike from the rest. */
function compare(twins: Twins, bytes: Uint8Array, base: Twin | undefined, random: Random): void {
  let model: Twin;
  try {
    model = twins.load(bytes, { base });
  } catch (error) {
    if (!(error instanceof KilolearnError)) throw error;
    const numbers = [-1, bytes.length, FEATURES, 4, 0, base?.slot ?? -1];
    twins.calls.push({
      name: "load",
      slot: base ? 1 : 0,
      numbers,
      blocks: [bytes],
      status: error.code,
    });
    return;
  }
  teach(model, random, USES);
  model.top(4);
  model.save();
}

/** A trial's number decides its calls. */
export function callsOf(trial: number): Call[] {
  const random = new Random(trial);
  const twins = new Twins(FEATURES);
  const { calls } = twins;
  const { model, base } = originalOf(twins, random);
  const use = (slot: number): void => {
    for (let i = 0; i < USES; i++) calls.push(anyUse(random, slot));
  };
  for (let i = 0; i < FORGERIES; i++) {
    const bytes = forge(model.model.store, random);
    if (isTextIntact(model.model.store, bytes)) compare(twins, bytes, base, random);
    const numbers = [...anyArena(random, bytes.length), base?.slot ?? -1, random.below(2)];
    calls.push({ name: random.below(4) > 0 ? "load" : "view", slot: 1, numbers, blocks: [bytes] });
    use(1);
  }
  for (let i = 0; i < CREATIONS; i++) {
    const shared = anyCreation(random, -1);
    const slot = shared.slot as number;
    const part = anyCreation(random, slot);
    for (const creation of [shared, part]) {
      calls.push(creation);
      use(creation.slot as number);
    }
    // The base may learn under its personal part.
    calls.push(anyUse(random, slot), anyUse(random, part.slot as number));
  }
  return calls;
}
