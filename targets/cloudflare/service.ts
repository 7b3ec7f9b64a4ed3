import { fail } from "../../src/errors.js";
import { answer, type Call } from "../server/answer.js";
import { routes } from "../server/routes.js";
import { type ServiceOptions, ServiceRules } from "../server/rules.js";

// The platform's types are given by the little that is used of them, so that this package needs none.

interface Handler {
  fetch(request: Request): Promise<Response>;
}

interface ObjectState {
  storage: {
    kv: { get(key: string): unknown; put(key: string, value: Uint8Array): void };
    deleteAll(): Promise<void>;
  };
}

export interface WorkerEnvironment {
  /** The binding of the `ModelObject` class. */
  MODELS: { getByName(name: string): Handler };
  /** A secret. Without it every request is refused. */
  KILOLEARN_TOKEN?: string;
}

export interface WorkerService {
  /** The Worker's default export, or a handler for your own to pass requests to. */
  worker: { fetch(request: Request, environment: WorkerEnvironment): Promise<Response> };
  /** The Durable Object that keeps one key's model. Export it, and list it as a SQLite class. */
  ModelObject: new (
    state: ObjectState,
  ) => Handler;
}

const RECORD = "record";

function send(key: string, call: Call, { MODELS }: WorkerEnvironment): Promise<Response> {
  if (!MODELS) fail("IO_FAILED", "the Worker has no MODELS binding: bind it to ModelObject");
  const { body, ...rest } = call;
  const url = `https://model.invalid/?${new URLSearchParams({ call: JSON.stringify(rest) })}`;
  return MODELS.getByName(key).fetch(new Request(url, { method: "POST", body }));
}

async function receive(request: Request): Promise<Call> {
  const rest = JSON.parse(new URL(request.url).searchParams.get("call") as string);
  return { ...rest, body: new Uint8Array(await request.arrayBuffer()) };
}

/** A Worker that serves one classifier for each key, and the Durable Object that keeps it. */
export function modelService(options: ServiceOptions = {}): WorkerService {
  const rules = new ServiceRules(options);

  class ModelObject {
    private readonly storage: ObjectState["storage"];

    constructor(state: ObjectState) {
      this.storage = state.storage;
    }

    async fetch(request: Request): Promise<Response> {
      const call = await receive(request);
      // Nothing is awaited from the read to the write, so calls cannot interleave, and the
      // platform holds the response back until the write is durable.
      const stored = this.storage.kv.get(RECORD) as Uint8Array | undefined;
      const { response, record } = answer(rules, call, stored);
      if (record) this.storage.kv.put(RECORD, record);
      else if (record === null) await this.storage.deleteAll();
      return response;
    }
  }

  const fetch = routes<WorkerEnvironment>(rules, {
    token: (environment) => environment.KILOLEARN_TOKEN,
    send,
  });
  return { worker: { fetch }, ModelObject };
}
