import { PERSONAL_OPTIONS } from "../../src/learners/personal/index.js";
import { SEED } from "../../src/memory/blueprint.js";
import { BINARY, MULTICLASS, REGRESSION } from "../../src/memory/layout.js";
import { inheritLabels, type LabelPlan, planLabels } from "../../src/models/labels.js";
import {
  BUDGET,
  CLASSIFIER_OPTIONS,
  type Options,
  readOption,
  requireKnown,
} from "../mcu/create.js";
import { refuse } from "../mcu/errors.js";
import { hasPacked } from "./code.js";
import { labelsOf, type Model, readClasses, withCalls } from "./models.js";
import {
  ABOUT_CLASSES_MAX,
  ABOUT_LABEL_BYTES,
  ABOUT_LABELS_AT,
  ABOUT_LENGTH,
  ABOUT_TASK,
  CREATE,
  HANDLE_BYTES,
  MODEL_BASE,
  MODEL_BYTES,
  MODEL_CLASSES,
  OPEN,
  SEAL,
} from "./protocol.js";
import { allocate, ask, copyOf, isPlaced, type Request, result, type State } from "./requests.js";

function open(bytes: Uint8Array, base: Model | undefined, rebase?: unknown): Model {
  const state: State = [allocate(HANDLE_BYTES), bytes, base?.state, undefined];
  ask(state, [OPEN, isInFlash(bytes), !!rebase]);
  const about = result();
  const model: Model = {
    state,
    task: about[ABOUT_TASK],
    room: about[ABOUT_CLASSES_MAX],
    labelsAt: about[ABOUT_LABELS_AT],
    labelsEnd: about[ABOUT_LABELS_AT] + about[ABOUT_LABEL_BYTES],
  };
  if (about[ABOUT_LABEL_BYTES]) model.classes = state[MODEL_CLASSES] = readClasses(model);
  else if (model.task === BINARY) model.classes = [false, true];
  // The bytes may be the caller's own.
  if (rebase) ask(state, [SEAL]);
  return withCalls(model);
}

/** Flash lies below Espruino's variables, of which `global` is the first. */
function isInFlash(bytes: Uint8Array): boolean {
  return E.getAddressOf(bytes, true) < E.getAddressOf(global, false);
}

/** A base given as bytes is used in place, and never written to. */
function baseOf({ base: given }: Options): Model | undefined {
  if (!given) return undefined;
  const base = given instanceof Uint8Array ? load(given, { copy: false }) : (given as Model);
  if (!base.state) refuse("INVALID_OPTION", "base");
  if (base.state[MODEL_BASE]) refuse("UNSUPPORTED", "base");
  return base;
}

export function load(bytes: Uint8Array, options: Options = {}): Model {
  if (!(bytes instanceof Uint8Array)) refuse("NOT_A_SNAPSHOT");
  if (!bytes.length) refuse("SNAPSHOT_TRUNCATED");
  const { copy, rebase } = options;
  if (copy === false && bytes.byteOffset % 8) refuse("SNAPSHOT_MISALIGNED");
  const stays = copy === false && isPlaced(bytes) && !(rebase && isInFlash(bytes));
  return open(stays ? bytes : copyOf(bytes, true), baseOf(options), rebase);
}

function labelsOfBase(base: Model, options: Options): LabelPlan {
  const bytes = base.state[MODEL_CLASSES] ? labelsOf(base) : [];
  const classesMax = base.task === MULTICLASS ? base.room : 0;
  return inheritLabels({ classesMax, labelBytes: bytes.length, bytes }, base.classes, options);
}

export function create(regresses: boolean, options: Options = {}): Model {
  const base = baseOf(options);
  if (base && (base.task === REGRESSION) !== regresses) refuse("INVALID_OPTION", "base");
  const method = options.method || (hasPacked ? "packed" : "net");
  const isNet = method === "net";
  if (!isNet && method !== "packed") refuse("UNKNOWN_METHOD");
  const own = isNet && !base ? [] : PERSONAL_OPTIONS.map((option) => option.name);
  requireKnown(options, (regresses ? ["base"] : CLASSIFIER_OPTIONS).concat(own));
  const plan = base ? labelsOfBase(base, options) : planLabels(options);
  const request = [
    CREATE,
    isNet,
    regresses ? REGRESSION : plan.classesMax ? MULTICLASS : BINARY,
    readOption(SEED, options.seed),
    options.budget === undefined ? 0 : readOption(BUDGET, options.budget),
    plan.classesMax,
    plan.labelBytes,
  ].concat(PERSONAL_OPTIONS.map((option) => readOption(option, options[option.name]))) as Request;
  const state: State = [allocate(HANDLE_BYTES), undefined, base?.state];
  ask(state, request);
  state[MODEL_BYTES] = allocate(result()[ABOUT_LENGTH]);
  ask(state, request);
  state[MODEL_BYTES].set(plan.bytes, result()[ABOUT_LABELS_AT]);
  ask(state, [SEAL]);
  return open(state[MODEL_BYTES], base);
}
