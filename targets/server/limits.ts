export const JSON_BYTES_MAX = 1024 * 1024;
export const EXAMPLES_MAX = 1000;
export const TOP_COUNT_MAX = 1000;
/** Of a key, and of a request id. */
export const NAME_LENGTH_MAX = 256;
/** With the most request ids, a key's record then stays under a Durable Object's 2 MB a value. */
export const MODEL_BYTES_MAX = 1024 * 1024;
export const REQUEST_IDS_MAX = 16384;
export const REQUEST_IDS_DEFAULT = 128;
