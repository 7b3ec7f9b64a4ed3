import { sgdt } from "../../../src/learners/sgd/sgdt.js";
import { script } from "../script.js";

export default script(sgdt);
