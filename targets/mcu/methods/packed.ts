import { openPacked, type Packed } from "../../../src/learners/packed/layout.js";
import type { Store } from "../../../src/memory/store.js";

// The build puts each bundle's own method in this file's place.

export { packedDeclaration as declaration } from "../../../src/learners/packed/layout.js";
export {
  isPackedConsistent as isConsistent,
  learnPacked as learn,
  scorePacked as score,
} from "../../../src/learners/packed/update.js";
export { eachPackedWeight as eachWeight } from "../../../src/learners/packed/weights.js";

let openStore: Store;
let opened: Packed;

/** Valid until the next call, because the build keeps one model open at a time. */
export function learnerOf(store: Store): Packed {
  if (openStore !== store) opened = openPacked(store);
  openStore = store;
  return opened;
}

export function initialise(_store: Store): void {}
