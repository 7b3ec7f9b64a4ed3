// What follows from each method's declaration. The mistakes are compiled, and never run.

import assert from "node:assert/strict";
import { classifier, load, merge, plan, type Regressor, regressor, text } from "kilolearn";
import * as awm from "kilolearn/awm";
import * as packed from "kilolearn/packed";
import * as pmi from "kilolearn/pmi";

interface Mail {
  subject: ReturnType<typeof text>;
  sender: { domain: string };
}
const mail: Mail = { subject: text("Win a prize"), sender: { domain: "example.com" } };

const plain = classifier();
plain.learn(mail, true);
const isSpam: boolean = classifier().predict(mail);

const named = classifier({ classes: ["ham", "spam"] });
named.learn(mail, "spam");
const verdicts: ("ham" | "spam")[] = [
  named.predict(mail),
  classifier({ base: named, budget: 1024 }).predict(mail),
  merge([named, named]).predict(mail),
];
const digit: 0 | 1 | 2 = packed.classifier({ classes: [0, 1, 2] }).predict(mail);
assert.deepEqual([isSpam, verdicts, digit], [true, ["spam", "spam", "spam"], 0]);

const response = new Response(plain.save());
assert.equal(load(await response.arrayBuffer()).examples, 1);
const pairs: pmi.PairFinder = pmi.load(pmi.pairFinder().save());
assert.equal(pairs.examples, 0);
assert.equal(classifier({ method: "awm", depth: 2 }).method, awm.classifier({ depth: 2 }).method);

export function mistakes(): unknown {
  // @ts-expect-error
  classifier({ budgte: 3 });
  // @ts-expect-error
  regressor({ budget: 1024, halflife: 100 });
  // @ts-expect-error
  plan({ budgte: 3 });
  // @ts-expect-error
  classifier({ method: "pakced" });
  // @ts-expect-error
  classifier({ halfLife: "soon" });
  // @ts-expect-error
  regressor({ loss: "hubre" });
  // @ts-expect-error Another method's option.
  packed.classifier({ depth: 2 });
  // @ts-expect-error Another method's option.
  classifier({ method: "awm", halfLife: 100 });
  // @ts-expect-error Not on this import path.
  packed.classifier({ method: "awm" });
  // @ts-expect-error Not for regression.
  regressor({ method: "awm" });
  // @ts-expect-error It has calls of its own.
  classifier({ method: "rap" });
  // @ts-expect-error
  regressor({ classes: ["a", "b"] });
  // @ts-expect-error
  named.learn(mail, "sapm");
  // @ts-expect-error
  named.probability(mail, "sapm");
  // @ts-expect-error
  plain.learn(mail, "spam");
  // @ts-expect-error
  plain.learn(42, true);
  // @ts-expect-error A regressor's target is a number.
  load<Regressor>(regressor().save()).learn(mail, "high");
  // @ts-expect-error The buffer is not public.
  plain.store;
  // @ts-expect-error Any class may yet appear.
  const early: "a" | "b" = classifier({ classes: ["a", "b"], classesMax: 3 }).predict(mail);
  // @ts-expect-error
  const word: string = classifier().predict(mail);
  return [early, word];
}
