import { modelService } from "kilolearn/cloudflare";
// Make this first: npx kilolearn train everyone.csv --budget 32KiB --save base.bin
import base from "./base.bin";

const { ModelObject, worker } = modelService({
  model: { base: new Uint8Array(base), budget: "1KiB" },
  // When base.bin is replaced, each key keeps its personal part on top of the new base.
  rebase: true,
});

export { ModelObject };
export default worker;
