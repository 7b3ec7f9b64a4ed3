import { sofs } from "../../../src/learners/sofs/index.js";
import { script } from "../script.js";

export default script(sofs);
