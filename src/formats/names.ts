export const FORMATS = ["libsvm", "vw", "csv", "tsv", "jsonl", "fasttext", "arff"] as const;
export type Format = (typeof FORMATS)[number];
