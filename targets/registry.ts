import { awm } from "../runtime/methods/awm.js";
import { dflsMethod } from "../runtime/methods/dfls.js";
import { net } from "../runtime/methods/net.js";
import { packed } from "../runtime/methods/packed.js";
import { rankerMethod } from "../runtime/methods/ranker.js";
import { roofsMethod } from "../runtime/methods/roofs.js";
import { sfsa } from "../runtime/methods/sfsa.js";
import { sgdt } from "../runtime/methods/sgdt.js";
import { sofs } from "../runtime/methods/sofs.js";
import { truncatedGradient } from "../runtime/methods/truncated-gradient.js";
import { wm } from "../runtime/methods/wm.js";
import { deltoidsMethod } from "../src/analysis/deltoid-finder.js";
import { pmiMethod } from "../src/analysis/pair-finder.js";
import { explainMethod } from "../src/analysis/risk-finder.js";
import { fires } from "../src/learners/fires/index.js";
import { fofs, pet } from "../src/learners/first-order.js";
import { flls, olsf } from "../src/learners/passive-aggressive/olsf.js";
import { regularizedPa } from "../src/learners/passive-aggressive/regularized-pa.js";
import { countMin } from "../src/learners/sketches/count-min.js";
import { hashing } from "../src/learners/sketches/hashing.js";
import { probabilisticTruncation } from "../src/learners/sketches/probabilistic-truncation.js";
import { spaceSaving } from "../src/learners/sketches/space-saving.js";
import { truncation } from "../src/learners/sketches/truncation.js";
import { unbounded } from "../src/learners/sketches/unbounded.js";
import { ifkdaMethod } from "../src/models/dense/ifkda.js";
import { isbPlsMethod } from "../src/models/dense/isb-pls.js";
import { rapMethod } from "../src/models/dense/rap.js";
import type { Registered } from "../src/models/library.js";
import { suggesterMethod } from "../src/models/suggester.js";

/** @internal */
export const denseMethods = [
  rapMethod,
  isbPlsMethod,
  ifkdaMethod,
  roofsMethod,
  dflsMethod,
] as const;

/** @internal Every method. The first is the default. */
export const registry = [
  packed,
  net,
  awm,
  wm,
  hashing,
  truncation,
  probabilisticTruncation,
  spaceSaving,
  countMin,
  unbounded,
  sofs,
  pet,
  fofs,
  truncatedGradient,
  sgdt,
  sfsa,
  fires,
  olsf,
  flls,
  regularizedPa,
  ...denseMethods,
  explainMethod,
  deltoidsMethod,
  pmiMethod,
  rankerMethod,
  suggesterMethod,
] as const satisfies readonly Registered[];
