import { expect } from "vitest";

export const TOKEN = "a-token-for-tests";
export const ONE = { input: ["win"], label: true };
export const ROUTES = [
  ["DELETE", ""],
  ...["", "/top", "/export", "/items"].map((route) => ["GET", route]),
  ...["/learn", "/predict", "/import", "/explain", "/rank", "/choose", "/suggest", "/forget"].map(
    (route) => ["POST", route],
  ),
];

/** Calls the routes of one key. `server` is read at each call, so it may be started again. */
export function client(server, key, token = TOKEN) {
  const request = (method, route, body, headers) =>
    (server.fetch ?? fetch)(`${server.url}/models/${encodeURIComponent(key)}${route}`, {
      method,
      body,
      duplex: "half",
      headers: { Authorization: `Bearer ${token}`, ...headers },
    });
  const idHeader = (id) => (id === undefined ? {} : { "Idempotency-Key": id });
  return {
    request,
    learn: (body, id) => request("POST", "/learn", JSON.stringify(body), idHeader(id)),
    predict: (body) => request("POST", "/predict", JSON.stringify(body)),
    post: (route, body, id) => request("POST", route, JSON.stringify(body), idHeader(id)),
    import: (bytes, id) => request("POST", "/import", bytes, idHeader(id)),
    get: (route = "") => request("GET", route),
    delete: () => request("DELETE", ""),
    async snapshot() {
      const response = await request("GET", "/export");
      expect(response.status).toBe(200);
      return new Uint8Array(await response.arrayBuffer());
    },
  };
}

/** A handler in this process, as a server for `client` and as options for `modelClient`. */
export function inProcess(handle) {
  return { url: "http://127.0.0.1", fetch: (url, init) => handle(new Request(url, init)) };
}

export async function answered(pending) {
  const response = await pending;
  const body = await response.json();
  expect(response.status, JSON.stringify(body)).toBe(200);
  return body;
}

/** Checks a refusal's status and code, and returns its message. */
export async function refused(pending, status, code) {
  const response = await pending;
  const { error } = await response.json();
  expect([response.status, error?.code], error?.message).toEqual([status, code]);
  return error.message;
}
