export const FORMATS = ["libsvm", "vw", "csv", "tsv", "jsonl"] as const;
export type Format = (typeof FORMATS)[number];
