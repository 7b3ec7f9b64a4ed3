import { sparse } from "../../../dist/index.js";
import { stream as sourceStream } from "../../support/streams.js";

export { learnAll } from "../../support/streams.js";

/** The tests' usual stream, for the built library, which knows only its own `sparse()`. */
export function stream(count, options) {
  return sourceStream(count, options).map((row) => ({ ...row, x: sparse(row.ids, row.values) }));
}
