import { type Context, Hono, type MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { cors } from "hono/cors";
import { KilolearnError } from "../../src/errors.js";
import { type Action, type Call, isUpdate } from "./call.js";
import { JSON_BYTES_MAX } from "./limits.js";
import { readName } from "./protocol.js";
import { fingerprintOf } from "./receipts.js";
import { refusal, refusalOf, unavailable } from "./refusal.js";
import type { ServiceRules } from "./rules.js";
import { forbidden, type Grant, grantOf } from "./tokens.js";

/** What a platform provides. `environment` is the second argument of its `fetch`. */
export interface Platform<Environment> {
  token(environment: Environment): string | undefined;
  /**
   * Counts the call against its key's limit, runs `answer` on the key's record, one call at a time,
   * and stores what comes of it. What it throws is taken for a failure that may pass.
   */
  send(call: Call, environment: Environment): Promise<Response>;
}

/** What each step leaves for the next. */
type Steps = { Variables: { grant: Grant; key: string } };

const ROUTES: [path: string, actions: Record<string, Action>][] = [
  ["", { GET: "describe", DELETE: "delete" }],
  ["/learn", { POST: "learn" }],
  ["/predict", { POST: "predict" }],
  ["/top", { GET: "top" }],
  ["/export", { GET: "export" }],
  ["/import", { POST: "import" }],
  ["/explain", { POST: "explain" }],
  ["/rank", { POST: "rank" }],
  ["/choose", { POST: "choose" }],
  ["/suggest", { POST: "suggest" }],
  ["/items", { GET: "items" }],
  ["/forget", { POST: "forget" }],
];

/** Chromium keeps the answer to a preflight for no longer. */
const PREFLIGHT_SECONDS = 7200;

function allowOrigins(origins: string[]): MiddlewareHandler {
  return cors({
    origin: origins.includes("*") ? "*" : origins,
    allowMethods: ["GET", "POST", "DELETE"],
    allowHeaders: ["Authorization", "Content-Type", "Idempotency-Key"],
    exposeHeaders: ["Retry-After"],
    maxAge: PREFLIGHT_SECONDS,
  });
}

function authenticate<Environment>(platform: Platform<Environment>): MiddlewareHandler<Steps> {
  return async (context, next) => {
    const secret = platform.token(context.env as Environment);
    const grant = await grantOf(context.req.header("Authorization"), secret);
    if (grant instanceof Response) return grant;
    context.set("grant", grant);
    return next();
  };
}

/** The key is decoded here alone, so the one that a token is held against is the one that is used. */
function authorize(action: Action): MiddlewareHandler<Steps> {
  return async (context, next) => {
    const key = readName(context.req.param("key"), "the key");
    context.set("key", key);
    return forbidden(context.get("grant"), key, action) ?? next();
  };
}

function limitBody(rules: ServiceRules, action: Action): MiddlewareHandler<Steps> {
  return (context, next) => {
    const maxSize =
      action === "import" ? rules.modelOf(context.get("key")).budgetBytes : JSON_BYTES_MAX;
    const message = `the body is too large: the most is ${maxSize} bytes`;
    return bodyLimit({ maxSize, onError: () => refusal("LIMIT_EXCEEDED", message) })(context, next);
  };
}

async function readCall(context: Context<Steps>, action: Action): Promise<Call> {
  const { req } = context;
  const body = new Uint8Array(req.method === "POST" ? await req.arrayBuffer() : new ArrayBuffer(0));
  const call = { key: context.get("key"), action, body };
  if (action === "top") return { ...call, count: req.query("count"), label: req.query("label") };
  const id = req.header("Idempotency-Key");
  if (id === undefined || !isUpdate(action)) return call;
  return { ...call, receipt: await fingerprintOf(readName(id, "Idempotency-Key"), body) };
}

export function routes<Environment>(
  rules: ServiceRules,
  platform: Platform<Environment>,
): (request: Request, environment?: Environment) => Promise<Response> {
  const app = new Hono<Steps>();
  // First, because a preflight has no token, and a page must be able to read a refusal too.
  if (rules.origins.length > 0) app.use(allowOrigins(rules.origins));
  app.use(authenticate(platform));
  for (const [ending, actions] of ROUTES) {
    const path = `${rules.prefix}/models/:key${ending}`;
    for (const [method, action] of Object.entries(actions)) {
      app.on(method, path, authorize(action), limitBody(rules, action), async (context) =>
        platform.send(await readCall(context, action), context.env as Environment),
      );
    }
    const Allow = Object.keys(actions).join(", ");
    app.all(path, () => refusal("METHOD_NOT_ALLOWED", `this route takes ${Allow}`, { Allow }));
  }
  const known = ROUTES.map(([ending]) => `${rules.prefix}/models/<key>${ending}`).join(", ");
  app.notFound(() => refusal("NOT_FOUND", `there is no such route: give one of ${known}`));
  app.onError((error) => (error instanceof KilolearnError ? refusalOf(error) : unavailable(error)));
  return async (request, environment) => app.fetch(request, environment ?? {});
}
