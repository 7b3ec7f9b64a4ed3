import { Buffer } from "node:buffer";
import { setTimeout as sleep } from "node:timers/promises";
import { fail, show } from "../../src/errors.js";
import { type Change, type Records, Turns } from "./records.js";

// A record is kept in pieces, because a value holds at most 64 KiB. The first piece that is not full
// is the last. All are written in one transaction, so the first one's versionstamp stands for the record.

type KvKey = [string, string, number];

interface KvEntry {
  value: unknown;
  versionstamp: string | null;
}

interface KvTransaction {
  check(entry: { key: KvKey; versionstamp: string | null }): unknown;
  set(key: KvKey, value: Uint8Array, options: { expireIn?: number }): unknown;
  delete(key: KvKey): unknown;
  commit(): Promise<{ ok: boolean }>;
}

/** What is used of a `Deno.Kv`. */
export interface Kv {
  getMany(keys: KvKey[]): Promise<KvEntry[]>;
  atomic(): KvTransaction;
}

interface Stored {
  record: Uint8Array | undefined;
  versionstamp: string | null;
  /** How many pieces may exist. */
  pieceCount: number;
}

const PIECE_BYTES = 65536;
/** As many as one consistent read may fetch. */
const PIECES_MAX = 10;
const RECORD_BYTES_MAX = PIECES_MAX * PIECE_BYTES - 1;
const ATTEMPTS_MAX = 16;
const PAUSE_MS_MAX = 250;

function pieceKey(key: string, piece: number): KvKey {
  return ["kilolearn", key, piece];
}

function isFull({ value }: KvEntry): boolean {
  return (value as Uint8Array | null)?.length === PIECE_BYTES;
}

/** Records in a Deno KV database, which any number of servers may share. */
export class KvRecords implements Records {
  readonly #kv: Kv;
  readonly #expireIn: number | undefined;
  /** So that one server's requests do not race each other. */
  readonly #turns = new Turns();

  /** @internal */
  constructor(kv: Kv, idleMs: number, recordBytesMax: number) {
    if (typeof kv?.atomic !== "function") {
      fail("INVALID_OPTION", `kv is ${show(kv)}: give the result of await Deno.openKv()`);
    }
    if (recordBytesMax > RECORD_BYTES_MAX) {
      fail(
        "LIMIT_EXCEEDED",
        `a key's record may take ${recordBytesMax} bytes, and the most in Deno KV is ${RECORD_BYTES_MAX}: lower the budget or requestIdsMax`,
      );
    }
    this.#kv = kv;
    this.#expireIn = Number.isFinite(idleMs) ? idleMs : undefined;
  }

  /** Starts again whenever another server has written the key between the read and the write. */
  update(key: string, change: Change): Promise<Response> {
    return this.#turns.take(key, async () => {
      for (let attempt = 1; attempt <= ATTEMPTS_MAX; attempt++) {
        const stored = await this.#read(key);
        const { response, record } = change(stored.record);
        if (record === undefined || (await this.#replace(key, stored, record))) return response;
        await sleep(Math.random() * Math.min(PAUSE_MS_MAX, 2 ** attempt));
      }
      throw new Error(`other servers wrote the key first, ${ATTEMPTS_MAX} times in a row`);
    });
  }

  #pieces(key: string, count: number): Promise<KvEntry[]> {
    return this.#kv.getMany(Array.from({ length: count }, (_, piece) => pieceKey(key, piece)));
  }

  async #read(key: string): Promise<Stored> {
    const first = await this.#pieces(key, 1);
    const entries = isFull(first[0]) ? await this.#pieces(key, PIECES_MAX) : first;
    const last = entries.findIndex((entry) => !isFull(entry));
    const pieces = entries.slice(0, last + 1).map(({ value }) => value as Uint8Array | null);
    // Pieces expire one by one, so a record that lacks any is on its way out.
    const record = pieces[last] ? Buffer.concat(pieces as Uint8Array[]) : undefined;
    return { record, versionstamp: entries[0].versionstamp, pieceCount: last + 1 };
  }

  async #replace(key: string, stored: Stored, record: Uint8Array | null): Promise<boolean> {
    const transaction = this.#kv.atomic();
    transaction.check({ key: pieceKey(key, 0), versionstamp: stored.versionstamp });
    let piece = 0;
    for (; record && piece * PIECE_BYTES <= record.length; piece++) {
      const bytes = record.slice(piece * PIECE_BYTES, (piece + 1) * PIECE_BYTES);
      transaction.set(pieceKey(key, piece), bytes, { expireIn: this.#expireIn });
    }
    for (; piece < stored.pieceCount; piece++) transaction.delete(pieceKey(key, piece));
    return (await transaction.commit()).ok;
  }
}
