// Calls of the C with arguments that are often wrong. Any result will do, but no fault.

import type { Block, Call } from "../../bench/lib/c/recording.js";
import type { Random } from "../../src/structures/random.js";
import { pick } from "../fuzz/forge.js";

const NUMBERS = [
  0,
  -0,
  1,
  1,
  1,
  2,
  3,
  -1,
  0.5,
  4095,
  1e-45,
  3.4e38,
  -3.4e38,
  1e100,
  1e300,
  Infinity,
  Number.NaN,
];
const SIZES = [
  0,
  0,
  0,
  1,
  2,
  3,
  5,
  64,
  300,
  700,
  2048,
  4096,
  4097,
  2 ** 22 + 1,
  2 ** 31,
  2 ** 32 - 1,
];
const SLOTS = 3;

function textOf(random: Random): Buffer {
  const byte = (): number => pick(random, [34, 92, 97, 98, 1 + random.below(255)]);
  return Buffer.from([...Array.from({ length: random.below(6) }, byte), 0]);
}

/** Mostly sound, so that learning goes on between the refusals. */
function exampleOf(random: Random): { count: number; blocks: Block[] } {
  const count = random.below(pick(random, [4, 4, 12, 40, 400]));
  const isWild = random.below(4) === 0;
  const gap = pick(random, [2, 3, 2 ** 32 / (count + 1)]);
  const ids = Uint32Array.from({ length: count }, (_, i) => gap * i + random.below(2));
  const values = Float32Array.from(ids, () =>
    isWild && random.below(count) < 2 ? pick(random, NUMBERS) : random.below(9) - 3,
  );
  if (random.below(12) === 0) ids.reverse();
  return {
    count,
    blocks: [random.below(4) > 0 ? ids : undefined, random.below(8) > 0 ? values : undefined],
  };
}

export function anyUse(random: Random, slot: number): Call {
  const { count, blocks } = exampleOf(random);
  const number = (): number => (random.below(4) > 0 ? random.below(2) : pick(random, NUMBERS));
  const learn = {
    name: "learn",
    blocks,
    numbers: [count, number(), random.below(4) > 0 ? 1 : number()],
  };
  const room = random.below(6);
  const others: Call[] = [
    { name: "predict", blocks, numbers: [count], room: 8 },
    { name: "probabilities", blocks, numbers: [count], room: 8 * room },
    { name: "quantities", blocks, numbers: [count] },
    { name: "top", numbers: [room, random.below(6) - 2], room: 16 * room },
    { name: "class", blocks: [room > 0 ? textOf(random) : undefined] },
    { name: "describe", room: 64 },
    { name: "save", room: 64 },
    { name: "category", blocks: [textOf(random), room > 0 ? textOf(random) : undefined] },
    { name: "sort", blocks, numbers: [count], room: 8 * count },
    {
      name: "window",
      blocks,
      numbers: [count, random.below(4), random.below(19)],
      room: 64 * room,
    },
  ];
  return { slot, ...(random.below(2) === 0 ? learn : pick(random, others)) };
}

/** An arena of any size about `bytes`, at any address. */
export function anyArena(random: Random, bytes: number): number[] {
  const spare = random.below(pick(random, [1000, 1500, 4000]));
  return [random.below(8) > 0 ? bytes + spare : random.below(bytes + 8), 0, 0, 0, random.below(8)];
}

/** `base` is a slot, or -1. */
export function anyCreation(random: Random, base: number): Call {
  const rarely = (value: number): number => (random.below(5) === 0 ? value : 0);
  const size = (): number => rarely(pick(random, SIZES));
  const budget = random.below(4) > 0 ? 100 + random.below(2000) : size();
  const classes = base < 0 ? pick(random, [0, 0, 1, 2, 3, 9]) : rarely(2);
  const whole = [
    budget,
    rarely(2) + random.below(2),
    rarely(1),
    classes,
    size(),
    size(),
    size(),
    rarely(1),
  ];
  const names = Buffer.concat(Array.from({ length: classes }, () => textOf(random)));
  return {
    name: "create",
    slot: (base + 1 + random.below(SLOTS - 1)) % SLOTS,
    numbers: [
      ...anyArena(random, Math.min(budget || 8192, 16384)),
      base,
      rarely(pick(random, NUMBERS)),
      rarely(pick(random, NUMBERS)),
    ],
    blocks: [Uint32Array.from(whole), random.below(2) === 0 ? names : undefined],
  };
}
