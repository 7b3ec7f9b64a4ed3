// What every import path with a model has.

export { sharedMemoryBytes } from "../runtime/wasm.js";
export { type ErrorCode, KilolearnError } from "../src/errors.js";
export type { Engine } from "../src/memory/blueprint.js";
export type { Budget } from "../src/memory/budget.js";
export type { MemoryReport } from "../src/memory/report.js";
export type { Contribution, Feature } from "../src/models/explanations.js";
export type { Label } from "../src/models/labels.js";
export type { LoadOptions, MethodDescription } from "../src/models/library.js";
export type { Model } from "../src/models/model.js";
export type { PlanOptions } from "../src/models/option-types.js";
