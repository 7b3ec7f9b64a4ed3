import { type Context, Hono, type MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { timingSafeEqual } from "hono/utils/buffer";
import { fail, KilolearnError } from "../../src/errors.js";
import type { Call } from "./answer.js";
import { JSON_BYTES_MAX, NAME_LENGTH_MAX } from "./limits.js";
import { receiptOf } from "./record.js";
import { refusal, refusalOf } from "./refusal.js";
import type { ServiceRules } from "./rules.js";

/** What a platform provides. `environment` is the second argument of its `fetch`. */
export interface Platform<Environment> {
  token(environment: Environment): string | undefined;
  /** Runs `answer` on the key's record, one call at a time, and stores what comes of it. */
  send(key: string, call: Call, environment: Environment): Promise<Response>;
}

const ROUTES: [path: string, actions: Record<string, Call["action"]>][] = [
  ["", { GET: "describe", DELETE: "delete" }],
  ["/learn", { POST: "learn" }],
  ["/predict", { POST: "predict" }],
  ["/top", { GET: "top" }],
  ["/export", { GET: "export" }],
  ["/import", { POST: "import" }],
];

function unauthorized(message: string): Response {
  return refusal("UNAUTHORIZED", message, { "WWW-Authenticate": "Bearer" });
}

function authorize<Environment>(platform: Platform<Environment>): MiddlewareHandler {
  return async (context, next) => {
    const token = platform.token(context.env);
    if (!token) return unauthorized("the server has no token, so it refuses all: give it one");
    const given = /^Bearer +(.*)$/i.exec(context.req.header("Authorization") ?? "")?.[1];
    if (given && (await timingSafeEqual(token, given))) return next();
    return unauthorized("the token is missing or wrong: send Authorization: Bearer <token>");
  };
}

function limitBody(maxSize: number): MiddlewareHandler {
  const message = `the body is too large: the most is ${maxSize} bytes`;
  return bodyLimit({ maxSize, onError: () => refusal("LIMIT_EXCEEDED", message) });
}

function readName(name: string | undefined, what: string): string {
  if (!name || name.length > NAME_LENGTH_MAX) {
    fail(
      "MALFORMED_INPUT",
      `${what} is empty or too long: give 1 to ${NAME_LENGTH_MAX} characters`,
    );
  }
  return name;
}

async function readCall({ req }: Context, action: Call["action"]): Promise<Call> {
  const body = new Uint8Array(req.method === "POST" ? await req.arrayBuffer() : new ArrayBuffer(0));
  if (action === "top") {
    return { action, body, count: req.query("count"), label: req.query("label") };
  }
  const id = req.header("Idempotency-Key");
  if (id === undefined || (action !== "learn" && action !== "import")) return { action, body };
  return { action, body, receipt: await receiptOf(readName(id, "Idempotency-Key"), body) };
}

export function routes<Environment>(
  rules: ServiceRules,
  platform: Platform<Environment>,
): (request: Request, environment?: Environment) => Promise<Response> {
  const app = new Hono().use(authorize(platform));
  for (const [ending, actions] of ROUTES) {
    const path = `/models/:key${ending}`;
    for (const [method, action] of Object.entries(actions)) {
      const limit = limitBody(action === "import" ? rules.budgetBytes : JSON_BYTES_MAX);
      app.on(method, path, limit, async (context) => {
        const key = readName(context.req.param("key"), "the key");
        return platform.send(key, await readCall(context, action), context.env as Environment);
      });
    }
    const Allow = Object.keys(actions).join(", ");
    app.all(path, () => refusal("METHOD_NOT_ALLOWED", `this route takes ${Allow}`, { Allow }));
  }
  const known = ROUTES.map(([ending]) => `/models/<key>${ending}`).join(", ");
  app.notFound(() => refusal("NOT_FOUND", `there is no such route: give one of ${known}`));
  app.onError((error) => {
    if (error instanceof KilolearnError) return refusalOf(error);
    console.error(error);
    return refusal("UNAVAILABLE", "the request did not finish: retry with its Idempotency-Key");
  });
  return async (request, environment) => app.fetch(request, environment ?? {});
}
