import { fail, show } from "../../src/errors.js";
import type { Input } from "../../src/features/input.js";
import type { Classifier } from "../../src/models/classifier.js";
import { mapExamples } from "./examples.js";
import { TOP_COUNT_MAX } from "./limits.js";
import { decodeRecord, encodeRecord, type KeyRecord, recall, remember } from "./record.js";
import { refusal, refusalOf } from "./refusal.js";
import type { ServiceRules } from "./rules.js";

/** An authorised request to one key. All but its body survives JSON. */
export interface Call {
  action: "learn" | "predict" | "top" | "describe" | "export" | "import" | "delete";
  body: Uint8Array<ArrayBuffer>;
  /** Present when the request has an id. */
  receipt?: number[];
  count?: string;
  label?: string;
}

export interface Answer {
  /** To be sent only once `record` is durable. */
  response: Response;
  /** What the key holds from now on: `null` for nothing, and left out for no change. */
  record?: Uint8Array | null;
}

function describe(model: Classifier): object {
  const { method, engine, examples, classes } = model;
  return { method, engine, examples, classes, ...model.memory() };
}

function predict(model: Classifier, input: Input): object {
  const probabilities = Array.from(model.probabilities(input), ([label, probability]) => ({
    label,
    probability,
  }));
  const probability = model.outputs === 1 ? probabilities[1]?.probability : undefined;
  return { label: model.predict(input), probability, probabilities };
}

function top(model: Classifier, { count = "10", label }: Call): object {
  if (!/^\d+$/.test(count) || Number(count) > TOP_COUNT_MAX) {
    fail("INVALID_OPTION", `count is ${show(count)}: give a whole number up to ${TOP_COUNT_MAX}`);
  }
  const named = model.classes.find((each) => String(each) === label) ?? label;
  return { top: model.top(Number(count), named) };
}

function read(rules: ServiceRules, call: Call, snapshot: Uint8Array | undefined): Response {
  if (call.action === "top") return Response.json(top(rules.open(snapshot), call));
  if (call.action === "predict") {
    const model = rules.open(snapshot);
    const result = mapExamples(call.body, ({ input }) => predict(model, input));
    return Response.json(Array.isArray(result) ? { predictions: result } : result);
  }
  if (!snapshot) return refusal("NOT_FOUND", "this key has no model: learn or import first");
  if (call.action === "describe") return Response.json(describe(rules.open(snapshot)));
  const headers = { "Content-Type": "application/octet-stream" };
  return new Response(new Uint8Array(snapshot), { headers });
}

function write(rules: ServiceRules, call: Call, stored: KeyRecord | undefined): Answer {
  const receipts = stored?.receipts ?? new Uint8Array(0);
  const seen = call.receipt ? recall(receipts, call.receipt) : "new";
  if (seen === "reused") {
    const message = "this Idempotency-Key came with another body: give each request its own";
    return { response: refusal("REQUEST_ID_REUSED", message) };
  }
  if (seen === "retry") {
    const { examples } = rules.open(stored?.snapshot);
    return { response: Response.json({ examples, duplicate: true }) };
  }
  const model = call.action === "import" ? rules.admit(call.body) : rules.open(stored?.snapshot);
  if (call.action === "learn") {
    mapExamples(call.body, ({ input, label, weight }) => model.learn(input, label, weight));
  }
  return {
    response: Response.json({ examples: model.examples, duplicate: false }),
    record: encodeRecord({
      receipts: remember(receipts, call.receipt, rules.requestIdsMax),
      snapshot: model.save(),
    }),
  };
}

/**
 * Answers a call from what its key has stored. Nothing is kept between calls, so a batch that is
 * refused halfway leaves no trace, and there is no state that an eviction could lose.
 */
export function answer(rules: ServiceRules, call: Call, record: Uint8Array | undefined): Answer {
  if (call.action === "delete") {
    return { response: new Response(null, { status: 204 }), record: record && null };
  }
  try {
    const stored = record && decodeRecord(record);
    if (call.action === "learn" || call.action === "import") return write(rules, call, stored);
    return { response: read(rules, call, stored?.snapshot) };
  } catch (error) {
    return { response: refusalOf(error) };
  }
}
