import type { Engine } from "../../src/memory/blueprint.js";
import type { MemoryReport } from "../../src/memory/report.js";
import type { Label } from "../../src/models/labels.js";
import type { Load, LoadOptions } from "../../src/models/library.js";
import type { Model } from "../../src/models/model.js";
import type { OnAnyBase } from "../../src/models/option-types.js";
import type { CallOptions, Connection, Outgoing } from "./connection.js";
import { sendable } from "./json.js";

/** The answer to an update, which is sent once that is stored. */
export interface Acknowledgement {
  /** How many the model has learned. */
  examples: number;
  /** Whether an earlier attempt had been stored already. */
  duplicate: boolean;
}

export interface Description extends MemoryReport {
  method: string;
  engine: Engine;
  examples: number;
  /** A classifier's. */
  classes?: Label[];
}

/** What every key has. `Local` is its model once downloaded, and `Example` what it learns from. */
export class RemoteModel<Local extends Model, Example extends object> {
  readonly key: string;
  readonly #connection: Connection;

  /** @internal */
  constructor(connection: Connection) {
    this.key = connection.key;
    this.#connection = connection;
  }

  /** Learns up to 1,000 examples in one request, or refuses them all. */
  async learnAll(examples: readonly Example[], options?: CallOptions): Promise<Acknowledgement> {
    const body = JSON.stringify({ examples: examples.map(sendable) });
    return this.#json("/learn", { ...options, method: "POST", body });
  }

  describe(options?: CallOptions): Promise<Description> {
    return this.get("", options);
  }

  /** The model's snapshot. With a base, that is the personal part alone. */
  async export(options?: CallOptions): Promise<ReturnType<Model["save"]>> {
    const read = (response: Response): Promise<ArrayBuffer> => response.arrayBuffer();
    return new Uint8Array(
      await this.#connection.send("/export", { ...options, method: "GET" }, read),
    );
  }

  /**
   * A copy to use offline. Pass the `load` of an import path that has its method, so that your
   * bundle holds no more than that, and for a personal part pass its `base`.
   */
  async download(
    load: Load<Local>,
    { signal, ...loading }: OnAnyBase<LoadOptions> & Pick<CallOptions, "signal"> = {},
  ): Promise<Local> {
    return load<Local>(await this.export({ signal }), loading);
  }

  /** Replaces the key's model with a snapshot. */
  import(snapshot: Uint8Array | ArrayBuffer, options?: CallOptions): Promise<Acknowledgement> {
    // A copy, so that every attempt sends the same bytes.
    const body = new Uint8Array(snapshot).slice();
    return this.#json("/import", { ...options, method: "POST", body });
  }

  delete(options?: CallOptions): Promise<void> {
    return this.#connection.send("", { ...options, method: "DELETE" }, async () => {});
  }

  /** @internal */
  protected get<Result>(route: string, options?: CallOptions): Promise<Result> {
    return this.#json(route, { ...options, method: "GET" });
  }

  /** @internal */
  protected async post<Result>(
    route: string,
    members: object,
    options?: CallOptions,
  ): Promise<Result> {
    const body = JSON.stringify(sendable(members));
    return this.#json(route, { ...options, method: "POST", body });
  }

  #json<Result>(route: string, outgoing: Outgoing): Promise<Result> {
    return this.#connection.send(route, outgoing, (response) => response.json());
  }
}
