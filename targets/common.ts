// What the import paths with sparse input have.

export type { FieldKind } from "../src/features/fields.js";
export type { FieldValue, Input } from "../src/features/input.js";
export { type Sparse, sparse } from "../src/features/sparse.js";
export { type Text, text } from "../src/features/text.js";
export type { Batch } from "../src/models/batch.js";
export type { Classifier } from "../src/models/classifier.js";
export type { ClassifierOptions, RegressorOptions } from "../src/models/option-types.js";
export type { Regressor } from "../src/models/regressor.js";
export * from "./basics.js";
