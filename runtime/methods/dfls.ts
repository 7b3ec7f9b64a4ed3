import { dflsDeclaration } from "../../src/learners/dfls/index.js";
import { createDense, denseMethod } from "../../src/models/dense/dense-model.js";
import { Dfls, type DflsOptions } from "../../src/models/dense/dfls.js";
import { columnMatrix } from "../column-matrix.js";

export const dflsMethod = denseMethod(
  dflsDeclaration,
  (store, engine) => new Dfls(store, columnMatrix(store, engine)),
);

export function dfls(options: DflsOptions = {}): Dfls {
  return createDense(dflsMethod, options);
}
