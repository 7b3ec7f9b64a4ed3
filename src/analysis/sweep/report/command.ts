import { keepsIds } from "../methods.js";
import type { SweepResult } from "../result.js";

// A command is a list of pieces, such as a flag with its value, that a line may not break within.

/** What a sweep's result does not say of the command that makes one of its models. */
export interface TrainOptions {
  /** The data's path. */
  file?: string;
  /** The flags that say how to read it, such as `[["--label", "sold"], ["--regression"]]`. */
  flags?: readonly (readonly string[])[];
  /** The `--names` of the sweep, or `false` for `--no-names`. */
  names?: string | false;
}

/** As a POSIX shell takes it, whatever it holds. */
function quoted(word: string): string {
  return /^[\w%+,./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function trainCommand(
  { file = "FILE", flags = [], names }: TrainOptions,
  model: { method: string; budgetBytes: number | null; options: Record<string, unknown> },
  more: string[][],
): string[] {
  const pieces = [
    ["kilolearn", "train", file],
    ...flags,
    ["--method", model.method],
    ["--budget", String(model.budgetBytes)],
    ...Object.entries(model.options).map(([name, value]) => ["--set", `${name}=${value}`]),
    ...(names === undefined ? [] : [names === false ? ["--no-names"] : ["--names", names]]),
    ...more,
  ];
  return pieces.map((words) => words.map(quoted).join(" "));
}

/** The command that makes the smallest model, if there is one. */
export function commandForSmallest({ smallest, seeds }: SweepResult, options: TrainOptions) {
  if (!smallest) return undefined;
  const names = keepsIds(smallest.method) && options.names;
  const seed = seeds[0] === 1 ? [] : [["--seed", String(seeds[0])]];
  return trainCommand({ ...options, names }, smallest, seed);
}
