import { roofsDeclaration } from "../../src/learners/roofs/index.js";
import { createDense, denseMethod } from "../../src/models/dense/dense-model.js";
import { Roofs, type RoofsOptions } from "../../src/models/dense/roofs.js";
import { columnMatrix } from "../column-matrix.js";

export const roofsMethod = denseMethod(
  roofsDeclaration,
  (store, engine) => new Roofs(store, columnMatrix(store, engine)),
);

export function roofs(options: RoofsOptions = {}): Roofs {
  return createDense(roofsMethod, options);
}
