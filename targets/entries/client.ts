export { KilolearnError } from "../../src/errors.js";
export { text } from "../../src/features/text.js";
export { type ModelClient, modelClient } from "../client/client.js";
export type { CallOptions, ClientOptions } from "../client/connection.js";
export type {
  Prediction,
  RemoteClassifier,
  RemoteRanker,
  RemoteRegressor,
  RemoteSuggester,
} from "../client/kinds.js";
export type { Acknowledgement, Description } from "../client/remote-model.js";
export { ServiceError, type ServiceErrorCode } from "../client/service-error.js";
