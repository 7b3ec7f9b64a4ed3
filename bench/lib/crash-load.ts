import { once } from "node:events";
import { Agent, request } from "node:http";
import { buffer } from "node:stream/consumers";
import type { Classifier } from "kilolearn";
import { Random } from "../../src/structures/random.js";
import type { RunningWorker } from "./workerd.js";

export interface Load {
  keys: number;
  clients: number;
  updatesPerKey: number;
  token: string;
  /** Starts the server, on the same storage each time. */
  start(): Promise<RunningWorker>;
  /** A model like the server's, to learn each key's updates once and in order. */
  reference(): Classifier;
}

export interface LoadResult {
  /** Of each acknowledged attempt. */
  latenciesMs: number[];
  /** Without the restart. */
  servingMs: number;
  /** Requests that the kill cut off. Each was sent again. */
  interrupted: number;
  /** Of those, the ones that had been stored but not acknowledged. */
  storedUnacknowledged: number;
  /** Acknowledged before the kill, sent again after it, and known for duplicates. */
  replays: { sent: number; recognised: number };
  /** Keys whose exported model is, byte for byte, the reference's. */
  exactKeys: number;
  examplesStored: number;
}

interface Reply {
  status: number | undefined;
  body: Buffer;
}

function updateOf(key: number, round: number): { input: string[]; label: boolean } {
  const random = new Random(1 + 1000 * key + round);
  const input = Array.from({ length: 40 }, () => `word${random.below(2000)}`);
  return { input, label: random.uniform() < 0.5 };
}

/** Clients that learn through a server which is killed, and started again, halfway. */
class CrashRun {
  readonly result: LoadResult = {
    latenciesMs: [],
    servingMs: 0,
    interrupted: 0,
    storedUnacknowledged: 0,
    replays: { sent: 0, recognised: 0 },
    exactKeys: 0,
    examplesStored: 0,
  };
  readonly agent = new Agent({ keepAlive: true });
  server: Promise<RunningWorker>;
  private readonly load: Load;
  private killed: RunningWorker | undefined;

  constructor(load: Load) {
    this.load = load;
    this.server = load.start();
  }

  /** Each key has one client, so the order of its updates is known. */
  async learn(client: number): Promise<void> {
    const { keys, clients, updatesPerKey } = this.load;
    const first = this.server;
    let lastBeforeKill: [number, number] | undefined;
    for (let round = 0; round < updatesPerKey; round++) {
      for (let key = client; key < keys; key += clients) {
        await this.deliver(key, round);
        if (this.server === first) lastBeforeKill = [key, round];
      }
    }
    if (!lastBeforeKill) return;
    this.result.replays.sent++;
    if (await this.update(await this.server, ...lastBeforeKill)) this.result.replays.recognised++;
  }

  async verify(client: number): Promise<void> {
    const { keys, clients, updatesPerKey, reference } = this.load;
    for (let key = client; key < keys; key += clients) {
      const model = reference();
      for (let round = 0; round < updatesPerKey; round++) {
        const { input, label } = updateOf(key, round);
        model.learn(input, label);
      }
      const server = await this.server;
      if ((await this.call(server, `${key}/export`)).body.equals(model.save())) {
        this.result.exactKeys++;
      }
      const described = JSON.parse((await this.call(server, `${key}`)).body.toString());
      this.result.examplesStored += described.examples ?? 0;
    }
  }

  private crash(): void {
    const killedAt = performance.now();
    this.server = this.server.then(async (old) => {
      this.killed = old;
      await old.kill();
      const restarted = await this.load.start();
      this.result.servingMs -= performance.now() - killedAt;
      return restarted;
    });
  }

  private async deliver(key: number, round: number): Promise<void> {
    for (;;) {
      const chosen = this.server;
      const server = await chosen;
      const sentAt = performance.now();
      try {
        if (await this.update(server, key, round)) this.result.storedUnacknowledged++;
        const acknowledged = this.result.latenciesMs.push(performance.now() - sentAt);
        if (acknowledged === (this.load.keys * this.load.updatesPerKey) >> 1) this.crash();
        return;
      } catch (error) {
        if (chosen === this.server) throw error;
        this.result.interrupted++;
      }
    }
  }

  /** Resolves to whether the server had it already. */
  private async update(server: RunningWorker, key: number, round: number): Promise<boolean> {
    const sent = { id: `update-${round}`, json: JSON.stringify(updateOf(key, round)) };
    const { status, body } = await this.call(server, `${key}/learn`, sent);
    if (status !== 200) throw new Error(`learn answered ${status}: ${body}`);
    return JSON.parse(body.toString()).duplicate;
  }

  /** By node:http, as `fetch` would take more of the processor from the server. */
  private async call(
    to: RunningWorker,
    path: string,
    sent?: { id: string; json: string },
  ): Promise<Reply> {
    const headers = {
      Authorization: `Bearer ${this.load.token}`,
      ...(sent && { "Idempotency-Key": sent.id }),
    };
    const options = { agent: this.agent, method: sent ? "POST" : "GET", headers };
    const outgoing = request(`${to.url}/models/${path}`, options).end(sent?.json);
    // A reset during the reply also fails the reply, which is where it is handled.
    outgoing.on("error", () => {});
    try {
      const [reply] = await once(outgoing, "response");
      return { status: reply.statusCode, body: await buffer(reply) };
    } catch (error) {
      // A live server may close a kept connection just as it is used again.
      if (outgoing.reusedSocket && to !== this.killed) return this.call(to, path, sent);
      throw error;
    }
  }
}

export async function loadAcrossCrash(load: Load): Promise<LoadResult> {
  const run = new CrashRun(load);
  const clients = Array.from({ length: load.clients }, (_, client) => client);
  await run.server;
  try {
    const startedAt = performance.now();
    await Promise.all(clients.map((client) => run.learn(client)));
    run.result.servingMs += performance.now() - startedAt;
    await Promise.all(clients.map((client) => run.verify(client)));
    return run.result;
  } finally {
    run.agent.destroy();
    await (await run.server).kill();
  }
}
