import type { Answer } from "../server/answer.js";

/** May be run more than once. Only its last answer counts. */
export type Change = (record: Uint8Array | undefined) => Answer;

/** Where the keys' records are kept. */
export interface Records {
  /** Runs a change on a key's latest record, and resolves once what comes of it is durable. */
  update(key: string, change: Change): Promise<Response>;
}

/** Runs the tasks of each name one after another. */
export class Turns {
  /** The last task in the queue, for each name that has any. */
  readonly #queues = new Map<string, Promise<unknown>>();

  take<Result>(name: string, task: () => Promise<Result>): Promise<Result> {
    const result = (this.#queues.get(name) ?? Promise.resolve()).then(task);
    const leave = (): void => {
      if (this.#queues.get(name) === settled) this.#queues.delete(name);
    };
    const settled = result.then(leave, leave);
    this.#queues.set(name, settled);
    return result;
  }
}
