import { type ClassifierOptions, classifier } from "kilolearn";
import { Random } from "../../src/structures/random.js";
import { hasData, type Rows, sliceRows } from "../lib/data.js";
import { batchOf, bestOf, keeping, type Row, readColumns } from "../lib/drift-data.js";
import { mean, percent, printTable, seeds, skip } from "../lib/report.js";
import { shuffled } from "../lib/shuffle.js";

// The four-phase drift of the regularised PA paper, on 8 x 8 digits in place of USPS: 3 gives way
// to 7 as the positive class, and then 8 to 9 as the negative one.

const DIGITS = [3, 7, 8, 9];
const LABELS = [1, 1, -1, -1];
/** The share of each digit at the start of a phase, and at its end. */
const PHASES = [
  { from: [0.7, 0, 0.3, 0], to: [0.5, 0, 0.5, 0] },
  { from: [0.5, 0, 0.5, 0], to: [0.3, 0.2, 0.5, 0] },
  { from: [0, 0.5, 0.2, 0.3], to: [0, 0.5, 0, 0.5] },
  { from: [0, 0.5, 0, 0.5], to: [0, 0.3, 0, 0.7] },
];
const TRIALS = 40;
const PENALTIES = [0.0001, 0.001, 0.003, 0.01, 0.03, 0.1];
const FORMS: Record<string, ClassifierOptions[]> = {
  "Plain PA": [{ variant: "objective", l2: 0 }],
  objective: PENALTIES.map((l2) => ({ variant: "objective", l2 })),
  "l2-constraint": [4, 6, 8, 11, 16, 22].map((radius) => ({ variant: "l2-constraint", radius })),
  "l1-constraint": [16, 23, 32, 45, 64, 90].map((radius) => ({ variant: "l1-constraint", radius })),
  "soft-margin": PENALTIES.map((l2) => ({ variant: "soft-margin", aggressiveness: 10, l2 })),
};

/** An image comes again only once all of its digit's have been used. */
function drifting(pools: Row[][], phaseLength: number, seed: number): Rows {
  const random = new Random(seed);
  const orders = pools.map((pool, digit) => shuffled(pool, 1000 * seed + digit));
  const used = pools.map(() => 0);
  const draw = (shares: number[]): Row => {
    let digit = 0;
    for (let left = random.uniform(); left > shares[digit]; digit++) left -= shares[digit];
    return { ...orders[digit][used[digit]++ % orders[digit].length], label: LABELS[digit] };
  };
  return batchOf(
    PHASES.flatMap(({ from, to }) =>
      Array.from({ length: phaseLength }, (_, t) =>
        draw(from.map((share, i) => share + ((to[i] - share) * t) / phaseLength)),
      ),
    ),
  );
}

/** The error rates over each half of each stream. */
function errors(
  options: ClassifierOptions,
  streams: Rows[],
): { first: number[]; second: number[] } {
  const halves = streams.map((rows) => {
    const model = classifier({ method: "regularized-pa", ...options });
    const half = rows.labels.length / 2;
    return [0, half].map((start) => model.learnBatch(sliceRows(rows, start, start + half)) / half);
  });
  return { first: halves.map(([first]) => first), second: halves.map(([, second]) => second) };
}

function compare(pools: Row[][], phaseLength: number): void {
  const streams = seeds(TRIALS).map((seed) => drifting(pools, phaseLength, seed));
  const others = seeds(TRIALS / 4).map((seed) => drifting(pools, phaseLength, TRIALS + seed));
  const plain = errors(FORMS["Plain PA"][0], streams).second;
  const describe = (options: ClassifierOptions): string => {
    const { second } = errors(options, streams);
    const [name, value] = Object.entries(options).at(-1) ?? [];
    const [won, lost] = [-1, 1].map(
      (sign) => second.filter((error, i) => Math.sign(error - plain[i]) === sign).length,
    );
    return `${percent(mean(second))} (${name} ${value}; won ${won}, lost ${lost})`;
  };
  const table = Object.entries(FORMS).map(([Form, choices]) => {
    const tunings = choices.map((options) => ({ options, ...errors(options, others) }));
    return {
      Form,
      "Tuned on phases 1 and 2": describe(bestOf(tunings, ({ first }) => mean(first)).options),
      "Tuned on phases 3 and 4": describe(bestOf(tunings, ({ second }) => mean(second)).options),
    };
  });
  printTable(`Error over phases 3 and 4, ${phaseLength} examples a phase, ${TRIALS} trials`, table);
}

if (hasData()) {
  const images = readColumns("digits.csv").map((row) => keeping(row, (id) => row.values[id] !== 0));
  const pools = DIGITS.map((digit) => images.filter(({ label }) => label === digit));
  for (const phaseLength of [150, 500]) compare(pools, phaseLength);
} else skip("regularised PA", "the public data sets, in KILOLEARN_DATA");
