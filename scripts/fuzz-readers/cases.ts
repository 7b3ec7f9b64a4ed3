import { gzipSync } from "node:zlib";
import { Random } from "../../src/structures/random.js";
import type { InputOptions } from "../../targets/cli/pipeline/readers/options.js";

export interface Case {
  name: string;
  bytes: Buffer;
  options: InputOptions;
}

const LINES: [name: string, head: string, lineOf: (i: number) => string][] = [
  [
    "a.libsvm",
    "",
    (i) => `${i % 2 ? "+1" : "-1"} ${i}:1 ${i + 40}:-0.${i}5 900:${i}e-3 4000000:1 `,
  ],
  ["a.vw", "", (i) => `${i % 2} 2 'tag|space:2 word${i} x:${i}.5 | other`],
  [
    "a.csv",
    "n,kind,note,label\n",
    (i) => `${i}.5,k${i % 3},"a b, ""c"" ${i}",${i % 2 ? "y" : "n"}`,
  ],
  ["b.csv", "", (i) => `${i % 3}; ${i},25; ?; true; -${i}e2; ${"abc"[i % 3]}`],
  ["a.tsv", "\tx\ttext\ty\n", (i) => `${i}\t${i * 7}\t"so $${i} for one\t${i % 2}`],
  [
    "a.jsonl",
    "",
    (i) => JSON.stringify({ x: i, tags: ["a"], in: { t: `w ${i} z` }, y: i % 2 > 0 }),
  ],
  ["b.vw", "", (i) => `row ${i}\t${i % 2} 1 0.5 |u colour:c${i % 3} :${i} :0.5 | x:NaN`],
  ["a.txt", "", (i) => `__label__${"abc"[i % 3]} some words, ${i} é${i % 4 ? "" : " __label__z"}`],
  [
    "a.arff",
    "% note\n@relation r\n@attribute n real\n@attribute 'a b' {x,'y z'}\n@attribute s string\n@attribute d date\n@attribute class {p,q}\n@data\n",
    (i) =>
      i % 3
        ? `${i}.5,'y z',"it\\'s ${i}",2024-02-${i + 6},${"pq"[i % 2]},{2}`
        : `{0 ${i}, 2 w, 4 ${"pq"[i % 2]}} % note`,
  ],
  [
    "c.csv",
    '"day","at","zip","quote","label"\n',
    (i) => `"r${i}",${i + 9}/02/2024,${i}:30,0${i % 4}1,"a \\"b\\", ${i}",${i % 2}`,
  ],
  [
    "b.jsonl",
    "",
    (i) =>
      `{"id":7300000000000001${i % 4}1,"items":[{"n":${i},"at":"2024-03-05T0${i % 9}:00Z"},[1]],"m":{"y":${i % 2}}}`,
  ],
  [
    "c.vw",
    "",
    (i) => `${i % 3} ${i}|a:0.${i} ${i}:-0.${i}25 b:${i}e-2 ${"w ".repeat(3 * i)}|b c:d `,
  ],
  ["b.txt", "", (i) => `${i % 5 ? "" : "so "}__label__${i % 3} Some $${i} ${"of it ".repeat(i)}`],
  ["b.libsvm", "", (i) => `${i % 3} qid:1 ${"7:0.5 3:1 ".repeat(i)}# note`],
  [
    "d.csv",
    "w,when,day,note,label\r\n",
    (i) =>
      `${i},2024-02-${i + 7}T0${i % 9}:30:00+01:00,${i + 5}.3.2024,"one\n1,2024-01-01,1.1.2024,two ${i},a\nthree",${i % 3}\r`,
  ],
];
const PIECES = [
  ..."\n\r\t\0\v\x1a ,;:|\"'#\\{}[]-+.eE019?$é中😀\ufeff\u00a0\u0301",
  ...[
    "\r\n",
    '""',
    "NA",
    "NaN",
    "null",
    "TRUE",
    "qid:",
    "__proto__",
    "constructor",
    "*",
    "sep=;\n",
  ],
  ...["__label__", "@data\n", "@attribute x ", "%", "/", "T", "Z", "_", " PM", "Mar", '\\"'],
  ...["1e39", "1e-46", "1e999", "3.4028235e38", "16777217", "4294967296", "0.00000000000000001"],
];
const OPTIONS: InputOptions[] = [
  { skipBadRows: true },
  { skipBadRows: true, classesMax: 4 },
  { skipBadRows: true, regression: true },
  { skipBadRows: true, shuffle: true },
  { label: "1", text: ["2"] },
  { weight: "1" },
  { skipBadRows: true, weight: "1" },
  { skipBadRows: true, dmy: ["2"] },
  { skipBadRows: true, format: "fasttext" },
  { header: false },
  { header: true, decimal: "comma" },
  { skipLines: 2 },
  { encoding: "shift_jis" },
];

function damage(bytes: Buffer, random: Random): Buffer {
  const at = random.below(bytes.length + 1);
  const piece = PIECES[random.below(PIECES.length)];
  const roll = random.below(100);
  let insert: Buffer = Buffer.from(piece);
  // Each bad row costs an exception in each pass, so very many would pass for a hang.
  const doublings = /\S\n/.test(piece) ? 13 : 19;
  if (roll < 1) insert = Buffer.from(piece.repeat(2 ** random.below(doublings)));
  else if (roll < 10) insert = Buffer.of(random.below(256));
  else if (roll < 20) insert = bytes.subarray(random.below(bytes.length)).subarray(0, 40);
  else if (roll < 35) insert = Buffer.alloc(0);
  const removed = roll === 99 ? bytes.length : random.below(3);
  return Buffer.concat([bytes.subarray(0, at), insert, bytes.subarray(at + removed)]);
}

/** The same trial always gives the same case. */
export function caseOf(trial: number): Case {
  const random = new Random(trial);
  const [name, head, lineOf] = LINES[random.below(LINES.length)];
  const lines = Array.from({ length: random.below(24) }, (_, i) => `${lineOf(i)}\n`);
  let bytes: Buffer = Buffer.from(head + lines.join(""), random.below(20) ? "utf8" : "utf16le");
  for (let edits = random.below(12); edits > 0; edits--) bytes = damage(bytes, random);
  if (random.below(20) === 0) {
    bytes = gzipSync(bytes);
    if (random.below(2)) bytes = damage(bytes, random);
  }
  const options = random.below(3)
    ? OPTIONS[random.below(random.below(2) ? 4 : OPTIONS.length)]
    : {};
  return { name: random.below(2) ? name : "data", bytes, options };
}
