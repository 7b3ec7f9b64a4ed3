import { answer } from "../server/answer.js";
import { type Call, isUpdate } from "../server/call.js";
import { RateLimit } from "../server/rate-limit.js";
import { idleAt } from "../server/record.js";
import type { ServiceRules } from "../server/rules.js";

// The platform's types are given by the little that is used of them, so that this package needs none.

export interface Handler {
  fetch(request: Request): Promise<Response>;
}

export interface ObjectState {
  storage: {
    kv: { get(key: string): unknown; put(key: string, value: Uint8Array): void };
    deleteAll(): Promise<void>;
  };
}

/** Used only with `idleSeconds`. */
interface Alarms {
  getAlarm(): Promise<number | null>;
  setAlarm(atMs: number): Promise<void>;
}

const RECORD = "record";

/** @internal A call as the Worker passes it to its key's object. */
export function requestOf({ body, ...rest }: Call): Request {
  const url = `https://model.invalid/?${new URLSearchParams({ call: JSON.stringify(rest) })}`;
  return new Request(url, { method: "POST", body });
}

async function callOf(request: Request): Promise<Call> {
  const rest = JSON.parse(new URL(request.url).searchParams.get("call") as string);
  // While a deployment spreads, a call may come from a Worker of the first release, which names no key.
  return { key: "", ...rest, body: new Uint8Array(await request.arrayBuffer()) };
}

/** @internal The class of the Durable Objects, each of which keeps one key's record. */
export function objectClass(rules: ServiceRules): new (state: ObjectState) => Handler {
  // Outside the objects, so that it outlives the eviction of one that has been quiet for ten seconds.
  const rateLimit = new RateLimit(rules.requestsPerMinute);
  const deletesIdleKeys = Number.isFinite(rules.idleMs);

  return class ModelObject {
    private readonly storage: ObjectState["storage"] & Alarms;

    constructor(state: ObjectState) {
      this.storage = state.storage as ObjectState["storage"] & Alarms;
    }

    async fetch(request: Request): Promise<Response> {
      const call = await callOf(request);
      const refused = rateLimit.count(call.key, Date.now());
      if (refused) return refused;
      const needsAlarm = deletesIdleKeys && isUpdate(call.action) && !(await this.#hasAlarm());
      // Nothing is awaited from the read to the writes, so calls cannot interleave, the writes are
      // one transaction, and the platform holds the response back until that is durable.
      const { response, record } = answer(rules, call, this.#record(), Date.now());
      if (record === null) await this.storage.deleteAll();
      if (!record) return response;
      this.storage.kv.put(RECORD, record);
      if (needsAlarm) await this.storage.setAlarm(idleAt(record, rules.idleMs));
      return response;
    }

    /** Setting an alarm is billed as a row, so updates leave it where it is, and it moves itself on. */
    async alarm(): Promise<void> {
      const record = this.#record();
      const atMs = record ? idleAt(record, rules.idleMs) : 0;
      if (atMs <= Date.now()) await this.storage.deleteAll();
      else if (Number.isFinite(atMs)) await this.storage.setAlarm(atMs);
    }

    /** One that will ring in time, also if `idleSeconds` has been lowered. */
    async #hasAlarm(): Promise<boolean> {
      const atMs = await this.storage.getAlarm();
      return atMs !== null && atMs <= Date.now() + rules.idleMs;
    }

    #record(): Uint8Array | undefined {
      return this.storage.kv.get(RECORD) as Uint8Array | undefined;
    }
  };
}
