// What the module's JavaScript and its Thumb code agree on. The build gives C each number that is
// exported here.

// A request is a list: one of these, and then its arguments.
/** example, label, weight. Gives 1, and learns nothing, if the label is no class so far. */
export const LEARN = 0;
/** example. Gives a quantity or a class's index. */
export const PREDICT = 1;
/** example, label */
export const PROBABILITY = 2;
/** count, label. Leaves the features in the scratch, and gives how many. */
export const TOP = 3;
/** Brings the model's checksum up to date. */
export const SEAL = 4;
/**
 * isNet, task, seed, budget, classesMax, labelBytes, rate, halfLife, loss. Describes the new model
 * in the scratch and, if it has been given bytes, writes it to them.
 */
export const CREATE = 5;
/** isReadOnly, rebase. Checks the model's bytes, joins its base, and describes it in the scratch. */
export const OPEN = 6;
/** from, to: bytes that each lie in one piece. */
export const COPY = 7;
/** samples, channels, bands. Leaves the features in the scratch. */
export const WINDOW = 8;

// A model is a list too, which Espruino searches faster than an object.
export const MODEL_HANDLE = 0;
export const MODEL_BYTES = 1;
export const MODEL_BASE = 2;
/** Left out unless they are named. */
export const MODEL_CLASSES = 3;

// So is what all models share.
export const SHARED_ADDRESS_OF = 0;
export const SHARED_SCRATCH = 1;
export const SHARED_FLOAT32_ARRAY = 2;
export const SHARED_TO_JSON = 3;
export const SHARED_CODE = 4;

// And so is the field `arrays` of a sparse example.
export const SPARSE_IDS = 0;
export const SPARSE_VALUES = 1;
/** Their length if they are a Uint32Array and a Float32Array or none, and otherwise 0. */
export const SPARSE_TYPED_COUNT = 2;

// The scratch is an Int32Array that starts with these.
export const SCRATCH_LENGTH = 0;
/** Why the last request gave NaN: one of kilolearn.h's refusals, or `MISPLACED`. */
export const SCRATCH_REFUSAL = 1;
/** The rest is for a request's work and its result. */
export const SCRATCH_RESULT = 2;

// The description of a model, as words of a result.
export const ABOUT_LENGTH = 0;
export const ABOUT_TASK = 1;
export const ABOUT_CLASSES_MAX = 2;
export const ABOUT_LABELS_AT = 3;
export const ABOUT_LABEL_BYTES = 4;

/** Espruino has moved a buffer to an address that is no multiple of 4. */
export const MISPLACED = -16;
/** These two are kilolearn.h's. */
export const BUDGET_TOO_SMALL = -2;
export const ARENA_TOO_SMALL = -3;

export const HANDLE_BYTES = 640;
/** Of a `kilolearn_feature`. */
export const FEATURE_BYTES = 16;
