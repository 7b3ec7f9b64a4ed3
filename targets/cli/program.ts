import { Command, CommanderError } from "commander";
import { description, version } from "../../package.json";
import { KilolearnError } from "../../src/errors.js";
import { prepareToEnd } from "./system/ending.js";
import { note } from "./system/terminal.js";
import { addAnalyses } from "./usage/analyses.js";
import { addModelCommands } from "./usage/models.js";
import { addSweep } from "./usage/sweep.js";

const EXIT_REFUSED = 1;
const EXIT_BAD_USAGE = 2;

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  prepareToEnd();
  // A reader such as `head` has all that it wants.
  if (error.code === "EPIPE") process.exit(0);
  note(`kilolearn: cannot write the results: ${error.message} [IO_FAILED]`);
  process.exit(EXIT_REFUSED);
});
// Notes that nobody reads are no reason to lose a model.
process.stderr.on("error", () => {});

const program = new Command("kilolearn").description(description).version(version).exitOverride();
addModelCommands(program);
addSweep(program);
addAnalyses(program);

// No top-level await: the commands that load on demand may import from this module's chunk.
program
  .parseAsync()
  .finally(prepareToEnd)
  .catch((error: unknown) => {
    if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : EXIT_BAD_USAGE);
    if (!(error instanceof KilolearnError)) throw error;
    note(`kilolearn: ${error.message} [${error.code}]`);
    // An open standard input would keep the process alive, so it ends once its output is out.
    process.stdout.write("", () => process.exit(EXIT_REFUSED));
  });
