import { classifier, type Model, ranker } from "kilolearn";
import { type Acknowledgement, type ModelClient, modelClient } from "kilolearn/client";
import { clientToken } from "kilolearn/cloudflare";
import { Random } from "../../src/structures/random.js";
import type { RunningWorker } from "./workerd.js";

export interface Load {
  keys: number;
  clients: number;
  updatesPerKey: number;
  /** The master token, from which each key gets a client token. */
  token: string;
  /** Starts the Worker example, on the same storage each time. */
  start(): Promise<RunningWorker>;
}

export interface LoadResult {
  /** Of each acknowledged update, unless the kill came in between. */
  latenciesMs: number[];
  acknowledged: number;
  /** Without the restart. */
  servingMs: number;
  /** Requests that the kill cut off. The client sent each again. */
  interrupted: number;
  /** Updates that a retry found stored, though they had not been acknowledged. */
  storedUnacknowledged: number;
  /** Acknowledged before the kill, sent again after it, and known for duplicates. */
  replays: { sent: number; recognised: number };
  /** Keys whose exported model is, byte for byte, the reference's. */
  exactKeys: number;
  examplesStored: number;
}

/** A key on the service, and a model like its own that learns the same here. */
interface Key {
  remote: { export(): Promise<Uint8Array>; describe(): Promise<{ examples: number }> };
  send(round: number): Promise<Acknowledgement>;
  reference(rounds: number): Model;
}

/** The service has another port after its restart, so the client's `fetch` puts that in. */
const ANY_ORIGIN = "http://127.0.0.1";
const TOKEN_LIFE_MS = 3_600_000;

function updateOf(key: number, round: number): { words: string[]; item: string; isHit: boolean } {
  const random = new Random(1 + 1000 * key + round);
  const words = Array.from({ length: 40 }, () => `word${random.below(2000)}`);
  return { words, item: `item${random.below(20)}`, isHit: random.uniform() < 0.5 };
}

function classifierKey(service: ModelClient, key: number): Key {
  const remote = service.classifier(`${key}`);
  return {
    remote,
    send(round) {
      const { words, isHit } = updateOf(key, round);
      return remote.learn(words, isHit, 1, { requestId: `update-${round}` });
    },
    reference(rounds) {
      const model = classifier({ budget: "8KiB", names: true });
      for (let round = 0; round < rounds; round++) {
        const { words, isHit } = updateOf(key, round);
        model.learn(words, isHit);
      }
      return model;
    },
  };
}

function rankerKey(service: ModelClient, key: number): Key {
  const remote = service.ranker(`feed:${key}`);
  return {
    remote,
    send(round) {
      const { words, item, isHit } = updateOf(key, round);
      return remote.learn(words, item, isHit, { requestId: `update-${round}` });
    },
    reference(rounds) {
      const model = ranker();
      for (let round = 0; round < rounds; round++) {
        const { words, item, isHit } = updateOf(key, round);
        model.learn(words, item, isHit);
      }
      return model;
    },
  };
}

/** Clients that learn through a server which is killed, and started again, halfway. */
class CrashRun {
  readonly result: LoadResult = {
    latenciesMs: [],
    acknowledged: 0,
    servingMs: 0,
    interrupted: 0,
    storedUnacknowledged: 0,
    replays: { sent: 0, recognised: 0 },
    exactKeys: 0,
    examplesStored: 0,
  };
  server: Promise<RunningWorker>;
  readonly #load: Load;

  constructor(load: Load) {
    this.#load = load;
    this.server = load.start();
  }

  /** Each key has one client, so the order of its updates is known. Every other key is a ranker. */
  keysOf(client: number): Key[] {
    const service = modelClient({
      url: ANY_ORIGIN,
      token: (key) => clientToken(this.#load.token, key, { expiresAt: Date.now() + TOKEN_LIFE_MS }),
      fetch: (url, init) => this.#fetch(url.slice(ANY_ORIGIN.length), init),
    });
    const keys: Key[] = [];
    for (let key = client; key < this.#load.keys; key += this.#load.clients) {
      keys.push((key % 2 === 0 ? classifierKey : rankerKey)(service, key));
    }
    return keys;
  }

  async learn(keys: Key[]): Promise<void> {
    const first = this.server;
    let lastBeforeKill: [Key, number] | undefined;
    for (let round = 0; round < this.#load.updatesPerKey; round++) {
      for (const key of keys) {
        await this.#deliver(key, round);
        if (this.server === first) lastBeforeKill = [key, round];
      }
    }
    if (!lastBeforeKill) return;
    const [key, round] = lastBeforeKill;
    this.result.replays.sent++;
    if ((await key.send(round)).duplicate) this.result.replays.recognised++;
  }

  async verify(keys: Key[]): Promise<void> {
    for (const { remote, reference } of keys) {
      const expected = reference(this.#load.updatesPerKey).save();
      if (Buffer.compare(await remote.export(), expected) === 0) this.result.exactKeys++;
      const { examples } = await remote.describe();
      this.result.examplesStored += examples;
    }
  }

  async #deliver(key: Key, round: number): Promise<void> {
    const { result, server } = this;
    await server;
    const sentAt = performance.now();
    if ((await key.send(round)).duplicate) result.storedUnacknowledged++;
    if (this.server === server) result.latenciesMs.push(performance.now() - sentAt);
    if (++result.acknowledged === (this.#load.keys * this.#load.updatesPerKey) >> 1) this.#crash();
  }

  #crash(): void {
    const killedAt = performance.now();
    this.server = this.server.then(async (old) => {
      await old.kill();
      const restarted = await this.#load.start();
      this.result.servingMs -= performance.now() - killedAt;
      return restarted;
    });
  }

  async #fetch(path: string, init: RequestInit): Promise<Response> {
    const { server } = this;
    try {
      return await fetch((await server).url + path, init);
    } catch (error) {
      if (server !== this.server) this.result.interrupted++;
      throw error;
    }
  }
}

export async function loadAcrossCrash(load: Load): Promise<LoadResult> {
  const run = new CrashRun(load);
  const clients = Array.from({ length: load.clients }, (_, client) => run.keysOf(client));
  await run.server;
  try {
    const startedAt = performance.now();
    await Promise.all(clients.map((keys) => run.learn(keys)));
    run.result.servingMs += performance.now() - startedAt;
    await Promise.all(clients.map((keys) => run.verify(keys)));
    return run.result;
  } finally {
    await (await run.server).kill();
  }
}
