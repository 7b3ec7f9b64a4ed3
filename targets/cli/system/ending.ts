import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/**
 * Node waits for V8's compiler threads before it exits, and for ever if one of them is itself waiting
 * for a garbage collection. After a collection they have room, and need none.
 */
export function prepareToEnd(): void {
  setFlagsFromString("--expose-gc");
  runInNewContext("globalThis.gc?.()");
}
