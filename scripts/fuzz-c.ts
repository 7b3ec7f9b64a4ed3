import { parseArgs } from "node:util";
import { SANITISED } from "../bench/lib/c/machines.js";
import { play } from "../bench/lib/c/recording.js";
import { fuzz, LIMIT_FLAGS } from "./fuzz/watch.js";

// `npx tsx scripts/fuzz-c.ts --seconds 600` gives the built C forged snapshots and bad arguments,
// under the address and undefined-behaviour sanitisers. Each trial is a few thousand calls.

const { values: flags } = parseArgs({
  options: { ...LIMIT_FLAGS, "trial-seconds": { type: "string", default: "30" } },
});

// Compiles the player, which would otherwise count as a trial's time.
play(SANITISED, []);
await fuzz(flags, {
  worker: new URL("./fuzz-c/worker.ts", import.meta.url),
  sound: ["sound"],
  kindOf: (_trial, verdict) => verdict.replace(/\b(0x[\da-f]+|\d+)\b/g, "N").slice(0, 400),
  keep: (trial, verdict) => `${verdict}\n  Run it again with --first-trial ${trial}`,
});
