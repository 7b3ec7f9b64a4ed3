import { modelService } from "kilolearn/cloudflare";

const { ModelObject, worker } = modelService({ model: { budget: "8KiB", names: true } });

export { ModelObject };
export default worker;
