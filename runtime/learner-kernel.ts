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
const PIECE_NON_ZEROS = 24576;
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

/** The examples from `first` up to the one returned are at least one, and otherwise fit a piece. */
function endOfPiece(run: Run, first: number, outputs: number): number {
  const limit = run.offsets[first] + PIECE_NON_ZEROS;
  let count = Math.min(run.count - first, Math.ceil(PIECE_SCORES / outputs));
  while (count > 1 && run.offsets[first + count] > limit) count -= count >> 1;
  return first + count;
}

/** Copies cells to an address, and returns an aligned address a whole vector past their end. */
function write(
  source: Uint32Array | Float32Array | Float64Array,
  start: number,
  end: number,
  address: number,
): number {
  const width = source.BYTES_PER_ELEMENT;
  const after = (address + width * (end - start) + 31) & ~15;
  const { words, floats, doubles } = reserveScratch(after);
  const target = width === 8 ? doubles : source instanceof Float32Array ? floats : words;
  const at = address / width;
  // Making a view costs more than copying a few cells.
  if (end - start > 2)
    target.set(end - start === source.length ? source : source.subarray(start, end), at);
  else for (let i = start; i < end; i++) target[at + i - start] = source[i];
  return after;
}

/** Copies the examples `first` up to `end` to an address, and returns the address after them. */
function writeExamples(run: Run, first: number, end: number, offsets: number): number {
  const from = run.offsets[first];
  const ids = write(run.offsets, first, end + 1, offsets);
  const values = write(run.ids, from, run.offsets[end], ids);
  const after = write(run.values, from, run.offsets[end], values);
  const { words } = reserveScratch(after);
  words[CALL + 5] = end - first;
  // The offsets are the run's own, so these are where its arrays would start. They may wrap.
  words[CALL + 6] = ids - 4 * from;
  words[CALL + 7] = values - 4 * from;
  words[CALL + 8] = offsets;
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
  const outputs = store.outputs;
  const targets = writeExamples(run, first, end, (MODEL + store.bytes.length + 15) & ~15);
  const weights = write(run.targets, first, end, targets);
  const scores = write(run.weights, first, end, weights);
  const work = write(run.scores, first * outputs, end * outputs, scores);
  const nonZeros = run.offsets[end] - run.offsets[first];
  const scratch = reserveScratch(work + nonZeros * workBytesPerNonZero + WORK_BYTES + 16 * outputs);
  scratch.words[CALL + 9] = targets;
  scratch.words[CALL + 10] = weights;
  scratch.words[CALL + 11] = scores;
  scratch.words[CALL + 12] = work;
  return scratch;
}

export function learnerKernel(spec: LearnerKernelSpec): Kernel {
  const exports = lazyExports<{ run(): void; areCanonical(): number }>(spec.compile);
  // Describing a model costs as much as learning a short example, and calls mostly stay with one.
  const description = new Uint8Array(MODEL - SCRATCH_START);
  let lastStore: Store | undefined;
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
      if (store === lastStore) scratch.bytes.set(description, SCRATCH_START);
      else {
        describeModel(scratch, spec, store);
        description.set(scratch.bytes.subarray(SCRATCH_START, MODEL));
        lastStore = store;
      }
      scratch.words[CALL + 3] = classes;
      scratch.words[CALL + 4] = learning ? 1 : 0;
      for (let first = 0, end = 0; first < run.count; first = end) {
        end = endOfPiece(run, first, store.outputs);
        scratch = writePiece(store, run, first, end, spec.scratchBytesPerNonZero);
        exports()?.run();
        const scores = scratch.words[CALL + 11] / 8;
        run.scores.set(
          scratch.doubles.subarray(scores, scores + (end - first) * store.outputs),
          first * store.outputs,
        );
      }
      if (learning) store.bytes.set(scratch.bytes.subarray(MODEL, MODEL + store.bytes.length));
    },
  };
}
