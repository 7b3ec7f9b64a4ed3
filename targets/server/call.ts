/** What only some kinds of model do, or each in its own way. */
export type ModelAction =
  "learn" | "forget" | "predict" | "rank" | "choose" | "suggest" | "explain" | "top" | "items";

export type Action = ModelAction | "describe" | "export" | "import" | "delete";

/** An authorised request to one key. All but its body survives JSON. */
export interface Call {
  key: string;
  action: Action;
  body: Uint8Array<ArrayBuffer>;
  /** The fingerprint for its receipt, when the request has an id. */
  receipt?: number[];
  count?: string;
  label?: string;
}

/** Whether it stores a new model, and so may have a request id. */
export function isUpdate(action: Action): boolean {
  return action === "learn" || action === "forget" || action === "import";
}
