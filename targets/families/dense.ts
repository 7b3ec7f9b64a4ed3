import { dflsMethod } from "../../runtime/methods/dfls.js";
import { roofsMethod } from "../../runtime/methods/roofs.js";
import { ifkdaMethod } from "../../src/models/dense/ifkda.js";
import { isbPlsMethod } from "../../src/models/dense/isb-pls.js";
import { rapMethod } from "../../src/models/dense/rap.js";
import type { Registered } from "../../src/models/library.js";

export const dense: Registered[] = [rapMethod, isbPlsMethod, ifkdaMethod, roofsMethod, dflsMethod];
