import { awm } from "../../../src/learners/sketches/awm.js";
import { script } from "../script.js";

export default script(awm);
