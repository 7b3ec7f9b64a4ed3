import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { monthlyDollars } from "../lib/cloudflare-cost.js";
import { type LoadResult, loadAcrossCrash } from "../lib/crash-load.js";
import { median, printTable, skip } from "../lib/report.js";
import { buildWorker, hasWorkerd, startWorker } from "../lib/workerd.js";

const KEYS = 1000;
const CLIENTS = 50;
const UPDATES_PER_KEY = 6;
const TOKEN = "a-token-for-the-study";
/** The platform's "about 12 KB" for an empty database, and a full record in 4 KiB pages. */
const STORED_BYTES = 12 * 1024 + 3 * 4096;

function printLoad(result: LoadResult): void {
  const latencies = [...result.latenciesMs].sort((a, b) => a - b);
  printTable(`${KEYS} keys, half of them rankers, ${CLIENTS} clients, workerd killed halfway`, [
    {
      acknowledged: result.acknowledged,
      "examples stored": result.examplesStored,
      "keys with the right bytes": result.exactKeys,
      "cut off and retried": result.interrupted,
      "of those, already stored": result.storedUnacknowledged,
      "replays recognised": `${result.replays.recognised} of ${result.replays.sent}`,
    },
  ]);
  printTable("Speed on loopback", [
    {
      "requests a second": Math.round((1000 * result.acknowledged) / result.servingMs),
      "median ms": Math.round(median(latencies)),
      "p99 ms": Math.round(latencies[Math.ceil(0.99 * latencies.length) - 1]),
    },
  ]);
}

function printCost(): void {
  const rows = [3, 30, 300].map((count) => {
    const dollars = monthlyDollars({
      users: 1e6,
      learns: count,
      predictions: count,
      storedBytesPerUser: STORED_BYTES,
      workerCpuMs: 1,
      objectActiveMs: 20,
    });
    const total = Object.values(dollars).reduce((sum, each) => sum + each);
    const cells = Object.entries({ ...dollars, total }).map(([name, sum]) => [
      name,
      sum.toFixed(2),
    ]);
    return { "learns + predictions a user": `${count} + ${count}`, ...Object.fromEntries(cells) };
  });
  printTable("US dollars a month for a million users", rows);
}

async function study(folder: string): Promise<void> {
  const built = await buildWorker("examples/cloudflare/wrangler.json", join(folder, "built"));
  const result = await loadAcrossCrash({
    keys: KEYS,
    clients: CLIENTS,
    updatesPerKey: UPDATES_PER_KEY,
    token: TOKEN,
    start: () => startWorker(built, join(folder, "storage"), { KILOLEARN_TOKEN: TOKEN }),
  });
  printLoad(result);
  if (result.exactKeys !== KEYS) throw new Error("an update was lost or counted twice");
}

if (hasWorkerd()) {
  const folder = mkdtempSync(join(tmpdir(), "kilolearn-study-"));
  await study(folder).finally(() => rmSync(folder, { recursive: true }));
} else skip("the load on workerd", "npm ci in test/engines");
printCost();
