const lines = (head, lineOf) =>
  head + Array.from({ length: 40 }, (_, i) => `${lineOf(i)}\n`).join("");

/** Files that a new model reads otherwise than the first release did, and the flags it was given. */
export const FILES = {
  "orders.csv": {
    flags: "",
    content: lines(
      "id,zip,day,page,label\n",
      (i) => `${i},0${1000 + (i % 4)},2024-03-${10 + (i % 5)},/docs/${i % 2}/${i},${i % 2}`,
    ),
  },
  "accounts.jsonl": {
    flags: "--category account",
    content: lines(
      "",
      (i) =>
        `{"account":73000000000000${1001 + 300 * (i % 4)},"m":{"ref":1234567890123456${i % 7}1,"day":"2024-03-1${i % 2}"},"label":${i % 2}}`,
    ),
  },
  "bars.txt": {
    flags: "--label 1 --no-header",
    content: lines("", (i) => `${i % 2 ? 1 : -1} | a:${i % 4} | b:${i % 3}`),
  },
};
