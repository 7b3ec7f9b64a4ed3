import { refusal } from "./refusal.js";

const MINUTE_MS = 60_000;

/** Counts each key's requests in memory, because a read stores nothing. */
export class RateLimit {
  readonly #perMinute: number;
  /** When each key's requests of the last minute came. The key that has been quiet longest is first. */
  readonly #admitted = new Map<string, number[]>();

  constructor(perMinute: number) {
    this.#perMinute = perMinute;
  }

  /** Counts a request, or returns its refusal. A refused one does not count. */
  count(key: string, nowMs: number): Response | undefined {
    if (this.#perMinute === Number.POSITIVE_INFINITY) return undefined;
    const sinceMs = nowMs - MINUTE_MS;
    this.#dropQuiet(sinceMs);
    const times = this.#admitted.get(key) ?? [];
    while (times[0] <= sinceMs) times.shift();
    if (times.length >= this.#perMinute) {
      const seconds = Math.ceil((times[0] - sinceMs) / 1000);
      const message = `a key may have ${this.#perMinute} requests a minute: wait ${seconds} s`;
      return refusal("RATE_LIMITED", message, { "Retry-After": `${seconds}` });
    }
    times.push(nowMs);
    this.#admitted.delete(key);
    this.#admitted.set(key, times);
    return undefined;
  }

  #dropQuiet(sinceMs: number): void {
    for (const [key, times] of this.#admitted) {
      if (times[times.length - 1] > sinceMs) return;
      this.#admitted.delete(key);
    }
  }
}
