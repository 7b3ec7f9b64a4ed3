import type { Kernel, Run } from "../src/learners/learner.js";
import type { Store } from "../src/memory/store.js";
import { lazyExports, reserveScratch, SCRATCH_START, type Scratch } from "./wasm.js";

// A model is copied into the shared memory for a call and back after it, so it owns nothing
// there. kernels/lib/call.ts reads what this file writes.

/** Larger models stay on the JS path, so that the shared memory stays small. */
const MODEL_BYTES_MAX = 4 * 1024 * 1024;
/** Copying this many bytes in and out costs about what a kernel saves on one non-zero. */
const BYTES_PER_NON_ZERO = 256;
const NON_ZEROS_MIN = 8;
/** A run is fed in pieces that stay in the processor's cache. */
const PIECE_NON_ZEROS = 8192;
const PIECE_SCORES = 4096;
/** What any kernel may use besides what it asks for. */
const WORK_BYTES = 24576;

const CALL = SCRATCH_START / 4;
const PARTS = CALL + 16;
const SETTINGS = (SCRATCH_START + 256) / 8;
const MODEL = SCRATCH_START + 512;

export interface LearnerKernelSpec {
  compile: () => WebAssembly.Module;
  /** The parts that the kernel reads by position, with `partAt` and `partLength`. At most 24. */
  parts: readonly string[];
  /** The settings that it reads by position, with `setting`. At most 32. */
  settings: readonly string[];
  /** Working bytes that it needs for each non-zero of the longest example. */
  scratchBytesPerNonZero: number;
  /** For a kernel that covers only some tasks or options of its method. */
  covers?: (store: Store) => boolean;
}

function align(address: number): number {
  return (address + 15) & ~15;
}

function describeModel(scratch: Scratch, spec: LearnerKernelSpec, store: Store): void {
  for (let i = 0; i < spec.parts.length; i++) {
    const view = store.parts[spec.parts[i]];
    scratch.words[PARTS + 2 * i] = view ? MODEL + view.byteOffset - store.bytes.byteOffset : 0;
    scratch.words[PARTS + 2 * i + 1] = view ? view.length : 0;
  }
  for (let i = 0; i < spec.settings.length; i++) {
    scratch.doubles[SETTINGS + i] = store.settings[spec.settings[i]];
  }
  scratch.words[CALL] = store.task;
  scratch.words[CALL + 1] = store.outputs;
  scratch.words[CALL + 2] = store.seed;
}

function endOfPiece(run: Run, first: number, outputs: number): number {
  const limit = run.offsets[first] + PIECE_NON_ZEROS;
  const last = Math.min(run.count, first + Math.ceil(PIECE_SCORES / outputs));
  let end = first + 1;
  while (end < last && run.offsets[end + 1] <= limit) end++;
  return end;
}

/** Copies the examples `first` up to `end` to an address, and returns the address after them. */
function writeExamples(run: Run, first: number, end: number, address: number): number {
  const count = end - first;
  const from = run.offsets[first];
  const nonZeros = run.offsets[end] - from;
  // The slack lets a kernel read a whole vector at the end of an array.
  const ids = align(address + 4 * count + 4);
  const values = align(ids + 4 * nonZeros + 16);
  const after = align(values + 4 * nonZeros + 16);
  const { words, floats } = reserveScratch(after);
  for (let i = 0; i <= count; i++) words[(address >> 2) + i] = run.offsets[first + i] - from;
  if (nonZeros === run.ids.length) {
    words.set(run.ids, ids >> 2);
    floats.set(run.values, values >> 2);
  } else {
    words.set(run.ids.subarray(from, from + nonZeros), ids >> 2);
    floats.set(run.values.subarray(from, from + nonZeros), values >> 2);
  }
  words[CALL + 5] = count;
  words[CALL + 6] = ids;
  words[CALL + 7] = values;
  words[CALL + 8] = address;
  return after;
}

/** Copies a piece of a run in after the model, and makes room for the kernel's work. */
function writePiece(
  store: Store,
  run: Run,
  first: number,
  end: number,
  workBytesPerNonZero: number,
): Scratch {
  const count = end - first;
  const outputs = store.outputs;
  const targets = writeExamples(run, first, end, align(MODEL + store.bytes.length)) >> 3;
  const weights = targets + count;
  const scores = weights + count;
  const work = align(8 * (scores + count * outputs));
  const workBytes =
    (run.offsets[end] - run.offsets[first]) * workBytesPerNonZero + WORK_BYTES + 16 * outputs;
  const scratch = reserveScratch(work + workBytes);
  const { words, doubles } = scratch;
  for (let i = 0; i < count; i++) {
    doubles[targets + i] = run.targets[first + i];
    doubles[weights + i] = run.weights[first + i];
  }
  for (let i = 0; i < count * outputs; i++) doubles[scores + i] = run.scores[first * outputs + i];
  words[CALL + 9] = 8 * targets;
  words[CALL + 10] = 8 * weights;
  words[CALL + 11] = 8 * scores;
  words[CALL + 12] = work;
  return scratch;
}

export function learnerKernel(spec: LearnerKernelSpec): Kernel {
  const exports = lazyExports<{ run(): void; areCanonical(): number }>(spec.compile);
  return {
    supports: (store) =>
      store.bytes.length <= MODEL_BYTES_MAX &&
      (spec.covers?.(store) ?? true) &&
      exports() !== undefined,
    pays: (store, nonZeros) =>
      nonZeros >= NON_ZEROS_MIN && store.bytes.length <= nonZeros * BYTES_PER_NON_ZERO,
    areCanonical(run) {
      for (let first = 0, end = 0; first < run.count; first = end) {
        end = endOfPiece(run, first, 1);
        writeExamples(run, first, end, MODEL);
        if (!exports()?.areCanonical()) return false;
      }
      return true;
    },
    run(store, run, classes, learning) {
      let scratch = reserveScratch(MODEL + store.bytes.length);
      scratch.bytes.set(store.bytes, MODEL);
      describeModel(scratch, spec, store);
      scratch.words[CALL + 3] = classes;
      scratch.words[CALL + 4] = learning ? 1 : 0;
      for (let first = 0, end = 0; first < run.count; first = end) {
        end = endOfPiece(run, first, store.outputs);
        scratch = writePiece(store, run, first, end, spec.scratchBytesPerNonZero);
        exports()?.run();
        const scores = scratch.words[CALL + 11] / 8 - first * store.outputs;
        for (let i = first * store.outputs; i < end * store.outputs; i++)
          run.scores[i] = scratch.doubles[scores + i];
      }
      if (learning) store.bytes.set(scratch.bytes.subarray(MODEL, MODEL + store.bytes.length));
    },
  };
}
