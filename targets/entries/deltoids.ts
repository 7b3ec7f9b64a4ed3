import { deltoidsMethod } from "../../src/analysis/deltoid-finder.js";
import { library } from "../../src/models/library.js";

export {
  type Deltoid,
  type DeltoidFinder,
  type DeltoidOptions,
  deltoidFinder,
} from "../../src/analysis/deltoid-finder.js";
export type { FinderOptions } from "../../src/analysis/ratios/layout.js";
export * from "../basics.js";
export const { load, plan } = library([deltoidsMethod]);
