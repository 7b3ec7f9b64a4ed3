// What the import paths with sparse input have.

export type { FieldValue, Input } from "../src/features/encode.js";
export type { FieldKind } from "../src/features/fields.js";
export { type Sparse, sparse } from "../src/features/sparse.js";
export { type Text, text } from "../src/features/text.js";
export type { Batch } from "../src/models/batch.js";
export type { Classifier } from "../src/models/classifier.js";
export type { ClassifierOptions, RegressorOptions } from "../src/models/create.js";
export type { Regressor } from "../src/models/regressor.js";
export * from "./basics.js";
