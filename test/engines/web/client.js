import { expect } from "vitest";

export const TOKEN = "a-token-for-tests";

/** Calls the routes of one key. `server` is read at each call, so it may be started again. */
export function client(server, key) {
  const request = (method, route, body, headers) =>
    fetch(`${server.url}/models/${encodeURIComponent(key)}${route}`, {
      method,
      body,
      duplex: "half",
      headers: { Authorization: `Bearer ${TOKEN}`, ...headers },
    });
  const idHeader = (id) => (id === undefined ? {} : { "Idempotency-Key": id });
  return {
    request,
    learn: (body, id) => request("POST", "/learn", JSON.stringify(body), idHeader(id)),
    predict: (body) => request("POST", "/predict", JSON.stringify(body)),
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
