import { createRequire } from "node:module";
import { classifier, text } from "kilolearn";
import { hasData } from "../lib/data.js";
import { readEmails } from "../lib/email.js";
import { percent, printTable, skip } from "../lib/report.js";
import { readMessages } from "../lib/tables.js";

// What a JS user would install instead. One of them cannot predict while it learns, so all learn
// the first four fifths once and are tested on the rest. Both get lower-cased words.

const require = createRequire(import.meta.url);

interface Message {
  message: string;
  spam: boolean;
}

interface Contestant {
  learn(message: string, label: string): unknown;
  finish?(): void;
  predict(message: string): unknown;
  savedBytes(): number;
}

function words(message: string): string[] {
  return message.toLowerCase().match(/[\p{L}\p{N}]+|[$£€]/gu) ?? [];
}

function packed(budget: string): Contestant {
  const model = classifier({ budget, classes: ["ham", "spam"] });
  return {
    learn: (message, label) => model.learn(text(message), label),
    predict: (message) => model.predict(text(message)),
    savedBytes: () => model.save().length,
  };
}

function bayes(): Contestant {
  const model = require("bayes")({
    tokenizer: (message: string) => words(message).map((word) => `_${word}`),
  });
  return {
    learn: (message, label) => model.learn(message, label),
    predict: (message) => model.categorize(message),
    savedBytes: () => Buffer.byteLength(model.toJson()),
  };
}

function wink(): Contestant {
  const model = require("wink-naive-bayes-text-classifier")();
  model.definePrepTasks([words]);
  model.defineConfig({ considerOnlyPresence: true, smoothingFactor: 0.5 });
  return {
    learn: (message, label) => model.learn(message, label),
    finish: () => model.consolidate(),
    predict: (message) => model.predict(message),
    savedBytes: () => Buffer.byteLength(model.exportJSON()),
  };
}

const CONTESTANTS: Record<string, () => Contestant> = {
  "kilolearn, 8 KiB": () => packed("8KiB"),
  "kilolearn, 32 KiB": () => packed("32KiB"),
  bayes,
  "wink-naive-bayes-text-classifier": wink,
};

async function measure(
  model: Contestant,
  messages: Message[],
): Promise<{ error: number; ms: number }> {
  const split = Math.floor(0.8 * messages.length);
  const start = performance.now();
  for (const { message, spam } of messages.slice(0, split))
    await model.learn(message, spam ? "spam" : "ham");
  model.finish?.();
  let mistakes = 0;
  for (const { message, spam } of messages.slice(split)) {
    if (((await model.predict(message)) === "spam") !== spam) mistakes++;
  }
  return { error: mistakes / (messages.length - split), ms: performance.now() - start };
}

async function compare(corpus: string, messages: Message[]): Promise<void> {
  const rows = [];
  let ourMs = 0;
  for (const [name, make] of Object.entries(CONTESTANTS)) {
    await measure(make(), messages);
    const model = make();
    const { error, ms } = await measure(model, messages);
    ourMs ||= ms;
    rows.push({
      Library: name,
      "Test error": percent(error),
      "Saved bytes": model.savedBytes().toLocaleString("en"),
      Time: `${(ms / ourMs).toFixed(1)}x`,
    });
  }
  printTable(corpus, rows);
}

await compare(
  "SpamAssassin e-mail bodies",
  readEmails(1).map(({ body, spam }) => ({ message: body, spam })),
);
if (hasData()) await compare("SMS", readMessages());
else skip("the SMS corpus", "the data sets in KILOLEARN_DATA");
