import { windowFeatures } from "../../../src/features/window.js";
import { net } from "../../../src/learners/net/index.js";
import { script } from "../script.js";

export default { ...script(net), windowFeatures };
