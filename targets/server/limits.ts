export const JSON_BYTES_MAX = 1024 * 1024;
export const EXAMPLES_MAX = 1000;
/** That one request may ask a ranker about. */
export const ITEMS_MAX = 1000;
/** Of a context's feature and an item's, in one request. An explanation lists each of them. */
export const PAIRS_MAX = 1_000_000;
export const EXPLAINED_PAIRS_MAX = 10_000;
export const TOP_COUNT_MAX = 1000;
/** With the most request ids, a key's record then stays under a Durable Object's 2 MB a value. */
export const MODEL_BYTES_MAX = 1024 * 1024;
export const REQUEST_IDS_MAX = 16384;
export const REQUEST_IDS_DEFAULT = 128;
/** Ten years. */
export const IDLE_SECONDS_MAX = 3650 * 24 * 3600;
/** A thousand a second, which is about what one Durable Object can answer. */
export const REQUESTS_PER_MINUTE_MAX = 60_000;
