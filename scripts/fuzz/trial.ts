import { KilolearnError } from "../../src/errors.js";
import type { Engine } from "../../src/memory/blueprint.js";
import type { Store } from "../../src/memory/store.js";
import { Random } from "../../src/structures/random.js";
import { load } from "../../targets/entries/index.js";
import { type Form, forms, smallModel } from "../project/forms.js";
import { forge } from "./forge.js";

const ORIGINALS = [
  { budget: 512, steps: 0 },
  { budget: 512, steps: 150 },
  { budget: 2048, steps: 150 },
];
const MORE_STEPS = 12;

const originals = new Map<string, Store>();

function originalOf([title, , driver]: Form, { budget, steps } = ORIGINALS[0]): Store {
  const key = `${title} ${budget} ${steps}`;
  if (!originals.has(key)) {
    const model = smallModel(driver, budget);
    driver.feed(model, 0, steps);
    originals.set(key, model.store);
  }
  return originals.get(key) as Store;
}

/** A trial's number decides its input, so another process can make the same one again. */
export function inputOf(trial: number): { form: Form; original: Store; bytes: Uint8Array } {
  const form = forms[trial % forms.length];
  const random = new Random(trial);
  const original = originalOf(form, ORIGINALS[random.below(ORIGINALS.length)]);
  return { form, original, bytes: forge(original, random) };
}

/** What the model saves after more use, or nothing if a call was refused. */
function use(form: Form, bytes: Uint8Array, engine: Engine): Uint8Array | undefined {
  const driver = form[2];
  try {
    const model = load(bytes, { engine });
    // A forged header can make it a sound model of another kind, which this driver cannot use.
    const { method, task } = originalOf(form);
    if (model.method !== method.name || model.store.task !== task) return undefined;
    driver.feed(model, 150, 150 + MORE_STEPS);
    driver.read(model);
    return model.save();
  } catch (error) {
    if (error instanceof KilolearnError) return undefined;
    throw error;
  }
}

/**
 * A snapshot must be refused, or be a model like any other: one that runs, gives the same bytes
 * on both engines, and can be loaded again. Returns "refused", "survived" or the fault.
 */
export function judge(form: Form, bytes: Uint8Array): string {
  let stage = "crashes";
  try {
    const saved = use(form, bytes, "js");
    if (!saved) return "refused";
    const onWasm = use(form, bytes, "wasm");
    stage = "saves what cannot be loaded";
    load(saved);
    return onWasm && Buffer.compare(saved, onWasm) === 0 ? "survived" : "differs between engines";
  } catch (error) {
    return `${stage}: ${String(error).replace(/\b\d+\b/g, "N")}`;
  }
}
