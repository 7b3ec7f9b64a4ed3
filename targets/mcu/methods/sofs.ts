import { openSofs } from "../../../src/learners/sofs/layout.js";
import { keptOpen } from "../kept-open.js";

export { sofsDeclaration as declaration } from "../../../src/learners/sofs/layout.js";
export {
  eachSofsWeight as eachWeight,
  isSofsConsistent as isConsistent,
  learnSofs as learn,
  scoreSofs as score,
} from "../../../src/learners/sofs/update.js";

export const learnerOf = keptOpen(openSofs);

export function initialise(): void {}
