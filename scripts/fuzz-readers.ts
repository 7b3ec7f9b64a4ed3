import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { fuzz, LIMIT_FLAGS } from "./fuzz/watch.js";
import { caseOf } from "./fuzz-readers/cases.js";

// `npx tsx scripts/fuzz-readers.ts --seconds 600` reads damaged files of every format. A fault is a
// crash, a hang, too much memory, a refusal that names no file, or engines that disagree. The first
// input of each kind of fault is kept, and `--first-trial` starts from its number again.

const { values: flags } = parseArgs({
  options: { ...LIMIT_FLAGS, "trial-seconds": { type: "string", default: "10" } },
});
const folder = mkdtempSync(join(tmpdir(), "kilolearn-fuzz-"));

await fuzz(flags, {
  worker: new URL("./fuzz-readers/worker.ts", import.meta.url),
  args: [folder],
  isQuiet: true,
  sound: ["read", "refused"],
  keep(trial) {
    const { name, bytes, options } = caseOf(trial);
    const path = join(folder, `${trial}-${name}`);
    writeFileSync(path, bytes);
    return `${path} ${JSON.stringify(options)}`;
  },
});
if (!process.exitCode) rmSync(folder, { recursive: true });
