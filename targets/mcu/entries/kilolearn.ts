import { packed } from "../../../src/learners/packed/index.js";
import { script } from "../script.js";

export default script(packed);
