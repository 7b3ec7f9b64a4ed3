import type { Classifier } from "../../src/models/classifier.js";
import type { Model } from "../../src/models/model.js";
import { type Call, isUpdate } from "./call.js";
import { perform } from "./kinds.js";
import { recall, receiptOf, remember, rewind } from "./receipts.js";
import { decodeRecord, encodeRecord, idleAt, type KeyRecord } from "./record.js";
import { refusal, refusalOf } from "./refusal.js";
import type { ServiceRules } from "./rules.js";

export interface Answer {
  /** To be sent only once `record` is durable. */
  response: Response;
  /** What the key holds from now on: `null` for nothing, and left out for no change. */
  record?: Uint8Array | null;
}

function describe(model: Model): object {
  const { method, engine, examples, classes } = model as Model & Partial<Classifier>;
  return { method, engine, examples, classes, ...model.memory() };
}

function read(rules: ServiceRules, call: Call, snapshot: Uint8Array | undefined): Response {
  const open = (): Model => rules.modelOf(call.key).open(snapshot);
  if (call.action !== "describe" && call.action !== "export") {
    return Response.json(perform(open(), call));
  }
  if (!snapshot) return refusal("NOT_FOUND", "this key has no model: learn or import first");
  if (call.action === "describe") return Response.json(describe(open()));
  const headers = { "Content-Type": "application/octet-stream" };
  return new Response(new Uint8Array(snapshot), { headers });
}

function update(
  rules: ServiceRules,
  call: Call,
  stored: KeyRecord | undefined,
  nowMs: number,
): Answer {
  const models = rules.modelOf(call.key);
  const { receipts = new Uint8Array(0), snapshot: before } = stored ?? {};
  const seen = call.receipt ? recall(receipts, call.receipt) : "new";
  if (seen === "reused") {
    const message = "this Idempotency-Key came with another body: give each request its own";
    return { response: refusal("REQUEST_ID_REUSED", message) };
  }
  if (seen === "retry") {
    return { response: Response.json({ examples: models.open(before).examples, duplicate: true }) };
  }
  const isImport = call.action === "import";
  const model = isImport ? models.admit(call.body) : models.open(before);
  if (!isImport) perform(model, call);
  const response = Response.json({ examples: model.examples, duplicate: false });
  if (call.action === "forget" && !stored) return { response };

  const snapshot = model.save();
  const kept = isImport ? rewind(receipts, before, call.body) : receipts;
  const receipt = call.receipt && receiptOf(call.receipt, before, snapshot);
  const record = { receipts: remember(kept, receipt, rules.requestIdsMax), snapshot };
  return { response, record: encodeRecord(record, nowMs) };
}

/**
 * Answers a call from what its key has stored. Nothing is kept between calls, so a batch that is
 * refused halfway leaves no trace, and there is no state that an eviction could lose.
 */
export function answer(
  rules: ServiceRules,
  call: Call,
  record: Uint8Array | undefined,
  nowMs: number,
): Answer {
  if (call.action === "delete") {
    return { response: new Response(null, { status: 204 }), record: record && null };
  }
  if (record && idleAt(record, rules.idleMs) <= nowMs) {
    // The platform has yet to delete it.
    return { record: null, ...answer(rules, call, undefined, nowMs) };
  }
  try {
    const stored = record && decodeRecord(record);
    if (isUpdate(call.action)) return update(rules, call, stored, nowMs);
    return { response: read(rules, call, stored?.snapshot) };
  } catch (error) {
    return { response: refusalOf(error) };
  }
}
