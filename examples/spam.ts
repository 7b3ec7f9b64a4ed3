import { classifier, text } from "kilolearn";
import { readEmails } from "../bench/lib/email.js";

// Learns 6,046 real e-mails (the SpamAssassin corpus) in 8 KiB, predicting each before learning it.

const model = classifier({ budget: "8KiB", classes: ["ham", "spam"], names: 512 });
let mistakes = 0;
for (const { body, spam } of readEmails(1)) {
  const label = spam ? "spam" : "ham";
  if (model.predict(text(body)) !== label) mistakes++;
  model.learn(text(body), label);
}

const error = ((100 * mistakes) / model.examples).toFixed(2);
console.log(`Online error: ${error}% on ${model.examples} e-mails (engine: ${model.engine})\n`);

console.log("Top words (+ spam, - ham):");
for (const { id, name, weight } of model.top(12)) {
  console.log(`  ${weight.toFixed(2).padStart(6)}  ${name ?? `#${id}`}`);
}

const { budgetBytes, totalBytes, parts } = model.memory();
console.log(`\nBytes: ${totalBytes} of ${budgetBytes}`);
for (const [name, bytes] of Object.entries(parts))
  console.log(`  ${String(bytes).padStart(6)}  ${name}`);
