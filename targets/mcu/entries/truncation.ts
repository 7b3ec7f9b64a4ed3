import { truncation } from "../../../src/learners/sketches/truncation.js";
import { script } from "../script.js";

export default script(truncation);
