import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { elapsedMs, median, printTable, seeds, skip } from "../lib/report.js";
import { SOFS_SHAPES, sofsSource, writeLibsvm } from "../lib/selection-data.js";

// From X1 as a LIBSVM file to a saved model: our whole process against that of the SOFS authors.

const ROUNDS = Number(process.env.ROUNDS ?? 5);

function race(solTrain: string, folder: string): void {
  const [file, model] = [join(folder, "x1.libsvm"), join(folder, "model")];
  writeLibsvm(file, sofsSource(SOFS_SHAPES.X1, 1).pieces(SOFS_SHAPES.X1.train));
  const ours = ["dist/cli.js", "train", file, "--method", "sofs", "--set", "features=100"];
  const commands: Record<string, string[]> = {
    sol_train: [solTrain, "-a", "sofs", "--params", "B=100", file, model],
    "kilolearn train": [process.execPath, ...ours, "--save", model],
  };
  const rounds = seeds(ROUNDS).map(() =>
    Object.values(commands).map(([program, ...words]) => {
      rmSync(model, { force: true });
      return elapsedMs(() => execFileSync(program, words, { stdio: "pipe" }));
    }),
  );
  const medians = rounds[0].map((_, i) => median(rounds.map((times) => times[i])));
  printTable(
    `${Math.round(statSync(file).size / 1e6)} MB to a model, median of ${ROUNDS} runs in turn`,
    Object.keys(commands).map((name, i) => ({
      Process: name,
      Seconds: (medians[i] / 1000).toFixed(2),
      "Speed against sol_train": `${(medians[0] / medians[i]).toFixed(2)}x`,
    })),
  );
}

if (process.env.SOL_TRAIN) {
  const folder = mkdtempSync(join(tmpdir(), "kilolearn-"));
  try {
    race(process.env.SOL_TRAIN, folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
} else skip("the race with LIBOL/SOL", "the path of its sol_train in SOL_TRAIN");
