import { truncatedGradient } from "../../runtime/methods/truncated-gradient.js";
import { library } from "../../src/models/library.js";

export * from "../common.js";
export const { classifier, regressor, load, plan } = library([truncatedGradient]);
