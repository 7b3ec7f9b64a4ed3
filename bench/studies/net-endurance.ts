import { classifier } from "kilolearn";
import { readInputs } from "../../src/learners/net/inputs.js";
import { runLayer } from "../../src/learners/net/layer.js";
import { HIDDEN, openNet, SUMS_AT } from "../../src/learners/net/layout.js";
import { emptyScratch } from "../../src/memory/scratch.js";
import { mix } from "../../src/structures/hash.js";
import { load } from "../../targets/entries/net.js";
import { percent, printTable } from "../lib/report.js";

// A long stream through `net` at 2 KiB, then one with another truth in other columns. Ten million
// examples by default; EXAMPLES=1e8 changes that.

const EXAMPLES = Number(process.env.EXAMPLES ?? 1e7);
const BATCH = 10000;
const COLUMNS = 6;
const RELEARN_BATCHES = 5;
const PROBES = 1000;

const quantities = Uint32Array.from({ length: COLUMNS }, (_, i) => i);
const batch = {
  ids: Uint32Array.from({ length: BATCH * COLUMNS }, (_, i) => i % COLUMNS),
  values: new Float32Array(BATCH * COLUMNS),
  offsets: Uint32Array.from({ length: BATCH + 1 }, (_, i) => i * COLUMNS),
  labels: new Uint8Array(BATCH),
  quantities,
};
type Truth = (values: Float32Array, at: number) => boolean;
const disc: Truth = (values, at) => values[at] ** 2 + values[at + 1] ** 2 < 2 / Math.PI;
const exclusiveOr: Truth = (values, at) => values[at + 3] * values[at + 4] > 0;

/** Values from -1 to 1. 2% of the labels are wrong. */
function refill(index: number, truth: Truth): typeof batch {
  const { values, labels } = batch;
  for (let i = 0; i < values.length; i++) values[i] = mix(index * values.length + i) / 2 ** 31;
  for (let i = 0; i < BATCH; i++) {
    labels[i] = Number(truth(values, i * COLUMNS) !== (mix(~(index * BATCH + i)) % 50 === 0));
  }
  return batch;
}

/** Loading refuses a model with a number that is not finite. */
function health(snapshot: Uint8Array): Record<string, string> {
  const net = openNet(load(snapshot).store);
  const scratch = emptyScratch();
  const timesOn = new Uint32Array(net.shape[HIDDEN]);
  for (let start = 0; start < PROBES * COLUMNS; start += COLUMNS) {
    readInputs(net, { ids: batch.ids, values: batch.values, start, end: start + COLUMNS }, scratch);
    runLayer(net, 1, scratch);
    for (const unit of timesOn.keys()) timesOn[unit] += Number(scratch.words[SUMS_AT + unit] > 0);
  }
  const live = timesOn.filter((times) => times > 0 && times < PROBES).length;
  return { "Units that switch": `${live} of ${timesOn.length}` };
}

const model = classifier({ method: "net", budget: "2KiB" });
const batches = EXAMPLES / BATCH;
const rows: Record<string, string>[] = [];
const record = (truth: string, mistakes: number): number =>
  rows.push({
    Examples: model.examples.toLocaleString("en"),
    Truth: truth,
    "Last error": percent(mistakes / BATCH, 1),
    ...health(model.save()),
  });

for (let index = 1; index <= batches; index++) {
  const mistakes = model.learnBatch(refill(index, disc));
  if (index === batches || Math.log10(index) % 2 === 0) record("A disc", mistakes);
}
for (let index = 1; index <= RELEARN_BATCHES; index++) {
  const mistakes = model.learnBatch(refill(batches + index, exclusiveOr));
  if (index <= 2 || index === RELEARN_BATCHES) record("An exclusive or", mistakes);
}
printTable(`The error is over the last ${BATCH.toLocaleString("en")} examples`, rows);
