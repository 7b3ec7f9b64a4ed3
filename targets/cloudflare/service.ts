import { fail } from "../../src/errors.js";
import type { Call } from "../server/call.js";
import { refusal, refusalOf, unavailable } from "../server/refusal.js";
import { routes } from "../server/routes.js";
import { type ServiceOptions, ServiceRules } from "../server/rules.js";
import { type Handler, type ObjectState, objectClass, requestOf } from "./object.js";

export interface WorkerEnvironment {
  /** The binding of the `ModelObject` class. */
  MODELS: { getByName(name: string): Handler };
  /** The master token, as a secret. Without it every request is refused. */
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

const OVERLOAD_SECONDS = 10;

/** The platform marks its exceptions. An overload comes first: it may be marked as retryable too. */
function refusalOfException(error: unknown): Response {
  const { overloaded, retryable } = Object(error) as { overloaded?: true; retryable?: true };
  if (!overloaded) return retryable ? unavailable(error) : refusalOf(error);
  console.error(error);
  return refusal("OVERLOADED", "this key has more requests than it can answer: send fewer", {
    "Retry-After": `${OVERLOAD_SECONDS}`,
  });
}

async function send(call: Call, { MODELS }: WorkerEnvironment): Promise<Response> {
  if (!MODELS) fail("IO_FAILED", "the Worker has no MODELS binding: bind it to ModelObject");
  try {
    return await MODELS.getByName(call.key).fetch(requestOf(call));
  } catch (error) {
    return refusalOfException(error);
  }
}

/** A Worker that serves one model for each key, and the Durable Object that keeps it. */
export function modelService(options: ServiceOptions = {}): WorkerService {
  const rules = new ServiceRules(options);
  const fetch = routes<WorkerEnvironment>(rules, {
    token: (environment) => environment.KILOLEARN_TOKEN,
    send,
  });
  return { worker: { fetch }, ModelObject: objectClass(rules) };
}
