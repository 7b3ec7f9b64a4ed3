import type { Kernel, Run } from "../src/learners/learner.js";
import type { Store } from "../src/memory/store.js";
import {
  CALL,
  MODEL_AT,
  MODEL_BYTES_MAX,
  PARTS_AT,
  SETTINGS_AT,
  STATIC_END,
} from "./specs/call.js";
import { lazyExports, reserveShared, type SharedViews } from "./wasm.js";

// A model is copied into the shared memory for a call and back after it, so it owns nothing
// there. kernels/lib/call.ts reads what this file writes.

/** Copying this many bytes in and out costs about what a kernel saves on one non-zero. */
const BYTES_PER_NON_ZERO = 256;
const NON_ZEROS_MIN = 8;
/** A run is fed in pieces that stay in the processor's cache. */
const PIECE_NON_ZEROS = 24576;
const PIECE_SCORES = 4096;
/** What any kernel may use besides what it asks for. */
const WORK_BYTES = 32768;

const CALL_WORD = STATIC_END / 4;

/** A module of runtime/specs, which its kernel imports too: there `PARTS.state` is a position. */
interface Spec {
  PARTS: readonly string[];
  SETTINGS: readonly string[];
  WORK_BYTES_PER_NON_ZERO: number;
  WORK_BYTES_PER_OUTPUT?: number;
}

function describeModel(views: SharedViews, spec: Spec, store: Store): void {
  for (let i = 0; i < spec.PARTS.length; i++) {
    const view = store.parts[spec.PARTS[i]];
    const at = PARTS_AT / 4 + 2 * i;
    views.words[at] = view ? MODEL_AT + view.byteOffset - store.bytes.byteOffset : 0;
    views.words[at + 1] = view ? view.length : 0;
  }
  for (let i = 0; i < spec.SETTINGS.length; i++) {
    views.doubles[SETTINGS_AT / 8 + i] = store.settings[spec.SETTINGS[i]];
  }
  views.words[CALL_WORD + CALL.task] = store.task;
  views.words[CALL_WORD + CALL.outputs] = store.outputs;
  views.words[CALL_WORD + CALL.seed] = store.seed;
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
  const { words, floats, doubles } = reserveShared(after);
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
  const listed = write(run.values, from, run.offsets[end], values);
  const { quantities } = run;
  const after = quantities ? write(quantities.ids, 0, quantities.end, listed) : listed;
  const { words } = reserveShared(after);
  words[CALL_WORD + CALL.quantities] = quantities ? listed : 0;
  words[CALL_WORD + CALL.quantityCount] = quantities ? quantities.end : 0;
  words[CALL_WORD + CALL.examples] = end - first;
  // The offsets are the run's own, so these are where its arrays would start. They may wrap.
  words[CALL_WORD + CALL.ids] = ids - 4 * from;
  words[CALL_WORD + CALL.values] = values - 4 * from;
  words[CALL_WORD + CALL.offsets] = offsets;
  return after;
}

/** Copies a piece of a run in after the model, and makes room for the kernel's work. */
function writePiece(store: Store, run: Run, first: number, end: number, spec: Spec): SharedViews {
  const outputs = store.outputs;
  const targets = writeExamples(run, first, end, (MODEL_AT + store.bytes.length + 15) & ~15);
  const weights = write(run.targets, first, end, targets);
  const scores = write(run.weights, first, end, weights);
  const work = write(run.scores, first * outputs, end * outputs, scores);
  const nonZeros = run.offsets[end] - run.offsets[first];
  const asked =
    nonZeros * spec.WORK_BYTES_PER_NON_ZERO + outputs * (spec.WORK_BYTES_PER_OUTPUT ?? 0);
  const views = reserveShared(work + asked + WORK_BYTES);
  views.words[CALL_WORD + CALL.targets] = targets;
  views.words[CALL_WORD + CALL.weights] = weights;
  views.words[CALL_WORD + CALL.scores] = scores;
  views.words[CALL_WORD + CALL.workArea] = work;
  return views;
}

/** `covers` is for a kernel that serves only some tasks or options of its method. */
export function learnerKernel(
  compile: () => WebAssembly.Module,
  spec: Spec,
  covers: (store: Store) => boolean = () => true,
): Kernel {
  const exports = lazyExports<{ run(): void; areCanonical(): number }>(compile);
  // Describing a model costs as much as learning a short example, and calls mostly stay with one.
  const description = new Uint8Array(MODEL_AT - STATIC_END);
  let lastStore: Store | undefined;
  return {
    supports: (store) =>
      store.bytes.length <= MODEL_BYTES_MAX && covers(store) && exports() !== undefined,
    pays: (store, nonZeros) =>
      nonZeros >= NON_ZEROS_MIN && store.bytes.length <= nonZeros * BYTES_PER_NON_ZERO,
    areCanonical(run) {
      for (let first = 0, end = 0; first < run.count; first = end) {
        end = endOfPiece(run, first, 1);
        writeExamples(run, first, end, MODEL_AT);
        if (!exports()?.areCanonical()) return false;
      }
      return true;
    },
    run(store, run, classes, learning) {
      let views = reserveShared(MODEL_AT + store.bytes.length);
      views.bytes.set(store.bytes, MODEL_AT);
      if (store === lastStore) views.bytes.set(description, STATIC_END);
      else {
        describeModel(views, spec, store);
        description.set(views.bytes.subarray(STATIC_END, MODEL_AT));
        lastStore = store;
      }
      views.words[CALL_WORD + CALL.classes] = classes;
      views.words[CALL_WORD + CALL.isLearning] = learning ? 1 : 0;
      for (let first = 0, end = 0; first < run.count; first = end) {
        end = endOfPiece(run, first, store.outputs);
        views = writePiece(store, run, first, end, spec);
        exports()?.run();
        const scores = views.words[CALL_WORD + CALL.scores] / 8;
        run.scores.set(
          views.doubles.subarray(scores, scores + (end - first) * store.outputs),
          first * store.outputs,
        );
      }
      if (learning) store.bytes.set(views.bytes.subarray(MODEL_AT, MODEL_AT + store.bytes.length));
    },
  };
}
