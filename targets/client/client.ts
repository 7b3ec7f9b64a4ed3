import type { Label } from "../../src/models/labels.js";
import { type ClientOptions, Connection, readOptions } from "./connection.js";
import { RemoteClassifier, RemoteRanker, RemoteRegressor, RemoteSuggester } from "./kinds.js";

/** Gives the calls of one key. It sends nothing: the service's options decide what kind a key is. */
export interface ModelClient {
  classifier<Class extends Label = Label>(key: string): RemoteClassifier<Class>;
  regressor(key: string): RemoteRegressor;
  ranker(key: string): RemoteRanker;
  suggester<Item extends string = string>(key: string): RemoteSuggester<Item>;
}

/** Calls a `modelService`, from a page or from anything else that has `fetch`. */
export function modelClient(options: ClientOptions): ModelClient {
  const settings = readOptions(options);
  return {
    classifier: (key) => new RemoteClassifier(new Connection(settings, key)),
    regressor: (key) => new RemoteRegressor(new Connection(settings, key)),
    ranker: (key) => new RemoteRanker(new Connection(settings, key)),
    suggester: (key) => new RemoteSuggester(new Connection(settings, key)),
  };
}
