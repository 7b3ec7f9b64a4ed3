import { modelService } from "kilolearn/cloudflare";

// Pages call this with client tokens, which your own server makes for a user who has signed in:
// await clientToken(KILOLEARN_TOKEN, userId, { expiresAt: Date.now() + 3_600_000 })
const { ModelObject, worker } = modelService({
  model: { method: "ranker", budget: "8KiB" },
  origins: ["https://example.com"],
  prefix: "/api",
  requestsPerMinute: 120,
  idleSeconds: 90 * 24 * 3600,
});

export { ModelObject };
export default worker;
