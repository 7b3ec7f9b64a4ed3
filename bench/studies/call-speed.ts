import { execFileSync } from "node:child_process";
import { classifier, type Engine, sparse, text } from "kilolearn";
import { hasData, readStream } from "../lib/data.js";
import { readEmails } from "../lib/email.js";
import { elapsedMs, median, printTable, seeds, skip } from "../lib/report.js";
import { asLabelled, type Labelled, readMessagesAsText, readTable } from "../lib/tables.js";

// One call at a time, on `packed` at 8 KiB.

function microseconds(examples: Labelled[], call: (example: Labelled) => unknown): string {
  const passes = seeds(5).map(() => elapsedMs(() => examples.forEach(call)));
  return ((1000 * median(passes)) / examples.length).toFixed(1);
}

function latencies(input: string, examples: Labelled[]): Record<string, string> {
  const cells = (["wasm", "js"] as Engine[]).flatMap((engine) => {
    const model = classifier({ engine });
    return [
      [`learn, ${engine}`, microseconds(examples, ({ x, y }) => model.learn(x, y))],
      [`predict, ${engine}`, microseconds(examples, ({ x }) => model.predict(x))],
    ];
  });
  const naming = classifier({ names: true });
  return {
    Input: input,
    ...Object.fromEntries(cells),
    "learn, with names": microseconds(examples, ({ x, y }) => naming.learn(x, y)),
  };
}

function coldStartMs(path: string): string {
  const program = `const start = performance.now();
    const { classifier } = await import("${path}");
    classifier().learn("a first example to learn", true);
    console.log(performance.now() - start);`;
  const once = (): number =>
    Number(execFileSync(process.execPath, ["--input-type=module", "-e", program]));
  return median(seeds(9).map(once)).toFixed(1);
}

if (hasData()) {
  const adult = readTable("adult-train", { label: -1, header: false }).map(({ x, y }) => ({
    x,
    y: y === ">50K",
  }));
  printTable("Microseconds a call", [
    latencies(
      "sparse, 3 non-zeros",
      seeds(20000).map((i) => ({ x: sparse([i % 50, 50 + (i % 71), 200 + i]), y: i % 2 })),
    ),
    latencies("sparse, 47 non-zeros (urls)", asLabelled(readStream("urls")).slice(0, 20000)),
    latencies("object, 14 fields (adult)", adult),
    latencies("text, an SMS", readMessagesAsText()),
    latencies(
      "text, 1,000 characters of e-mail",
      readEmails(1).map(({ body, spam }) => ({ x: text(body.slice(0, 1000)), y: spam })),
    ),
  ]);
} else skip("the call latencies", "the data sets in KILOLEARN_DATA");
printTable(
  "Cold start: import, make a model, learn one example",
  ["kilolearn/packed", "kilolearn"].map((path) => ({
    Import: path,
    Milliseconds: coldStartMs(path),
  })),
);
