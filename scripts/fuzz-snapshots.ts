import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { describeForgery } from "./fuzz/forge.js";
import { inputOf, judge } from "./fuzz/trial.js";
import { fuzz, LIMIT_FLAGS } from "./fuzz/watch.js";
import { forms } from "./project/forms.js";

// `npm run fuzz -- --seconds 600` forges snapshots of every method, or of those in `METHODS`, and
// keeps the first input for each kind of fault. `--replay FILE` runs a kept input again.

const { values: flags } = parseArgs({
  options: {
    ...LIMIT_FLAGS,
    keep: { type: "string", default: join(tmpdir(), "kilolearn-fuzz") },
    replay: { type: "string" },
  },
});

function keep(trial: number, verdict: string): string {
  const { form, original, bytes } = inputOf(trial);
  mkdirSync(flags.keep, { recursive: true });
  const path = join(flags.keep, `${form[1].name}-${trial}.json`);
  const snapshot = Buffer.from(bytes).toString("base64");
  writeFileSync(path, JSON.stringify({ form: form[0], verdict, snapshot }));
  return `${form[0]} with ${describeForgery(original, bytes)}\n  ${path}`;
}

if (flags.replay) {
  const kept = JSON.parse(readFileSync(flags.replay, "utf8"));
  const form = forms.find(([title]) => title === kept.form);
  if (!form) throw new Error(`there is no form ${kept.form}`);
  console.log(`${kept.form}: ${judge(form, Buffer.from(kept.snapshot, "base64"))}`);
} else {
  await fuzz(flags, {
    worker: new URL("./fuzz/worker.ts", import.meta.url),
    sound: ["refused", "survived"],
    kindOf: (trial, verdict) => `${inputOf(trial).form[1].name} ${verdict}`,
    keep,
  });
}
