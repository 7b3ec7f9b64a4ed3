import { execFileSync, spawnSync } from "node:child_process";
import {
  closeSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";

/** A small JavaScript engine, as built for this computer. Scripts report with `print`. */
export interface SmallEngine {
  name: string;
  /** What to install or set when it is missing. */
  needs: string;
  /** Whether CI has it. The others are in no registry, or slow to build. */
  inCi: boolean;
  present: boolean;
  /** Runs a script. Returns all that the engine printed, errors included. */
  run(script: string, flags?: string[]): string;
}

const ENGINES_PACKAGE = new URL("../../test/engines/package.json", import.meta.url);

export function inFolder<Result>(work: (folder: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), "kilolearn-"));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Espruino keeps its flash in a file of the folder that it runs in. */
function runIn(folder: string, command: string[], script: string): string {
  writeFileSync(join(folder, "script.js"), script);
  const [program, ...flags] = command;
  const done = spawnSync(program, [...flags, "script.js"], {
    cwd: folder,
    encoding: "utf8",
    maxBuffer: 2 ** 26,
  });
  if (done.error) throw done.error;
  return done.stdout + done.stderr;
}

/** XS as the xsnap package builds it: it takes netstrings on descriptor 3, and answers on 4. */
function runXsnapWorker(folder: string, program: string, script: string): string {
  const request = `e${script}`;
  writeFileSync(join(folder, "requests"), `${Buffer.byteLength(request)}:${request},`);
  const pipes = [openSync(join(folder, "requests"), "r"), openSync(join(folder, "replies"), "w")];
  const done = spawnSync(program, {
    stdio: ["ignore", "pipe", "pipe", ...pipes],
    encoding: "utf8",
  });
  pipes.forEach(closeSync);
  if (done.error) throw done.error;
  return `${done.stdout}\n${readFileSync(join(folder, "replies"), "utf8")}`;
}

/** MicroQuickJS as on a board: compiled ahead of time, to bytecode that cannot be written to. */
function runBytecode(folder: string, [program, ...flags]: string[], script: string): string {
  const complaints = runIn(folder, [program, "-o", "script.bin"], `Date.now();${script}`);
  if (complaints) return complaints;
  const preloaded = join(folder, "read-only.so");
  const source = new URL("read-only-bytecode.c", import.meta.url).pathname;
  execFileSync("cc", ["-shared", "-fPIC", "-o", preloaded, source]);
  const done = spawnSync(program, [...flags, "--allow-bytecode", "script.bin"], {
    cwd: folder,
    encoding: "utf8",
    env: { LD_PRELOAD: preloaded, BYTECODE_BYTES: `${statSync(join(folder, "script.bin")).size}` },
  });
  return done.stdout + done.stderr + (done.signal ?? "");
}

function byPath(name: string, variable: string, runner = runIn): SmallEngine {
  const program = process.env[variable] ?? "";
  return {
    name,
    needs: `the path of ${name} in ${variable}`,
    inCi: false,
    present: program !== "",
    run: (script, flags = []) =>
      inFolder((folder) =>
        basename(program) === "xsnap-worker"
          ? runXsnapWorker(folder, program, script)
          : runner(folder, [program, ...flags], script),
      ),
  };
}

function hasQuickJs(): boolean {
  try {
    return Boolean(createRequire(ENGINES_PACKAGE).resolve("quickjs-emscripten"));
  } catch {
    return false;
  }
}

export const quickJs: SmallEngine = {
  name: "QuickJS",
  needs: "npm ci --prefix test/engines",
  inCi: true,
  present: hasQuickJs(),
  run: (script, flags = []) =>
    inFolder((folder) =>
      runIn(
        folder,
        [process.execPath, new URL("quickjs.js", ENGINES_PACKAGE).pathname, ...flags],
        script,
      ),
    ),
};

const duktape: SmallEngine = {
  name: "Duktape",
  needs: "duk on the PATH",
  inCi: true,
  present: !spawnSync("duk", ["-e", "0"]).error,
  run: (script, flags = []) => inFolder((folder) => runIn(folder, ["duk", ...flags], script)),
};

export const espruino = byPath("Espruino", "ESPRUINO");
export const microQuickJs = byPath("MicroQuickJS", "MQJS", runBytecode);
export const jerryScript = byPath("JerryScript", "JERRY");
const xs = byPath("XS", "XS");
export const SMALL_ENGINES = [quickJs, duktape, espruino, microQuickJs, jerryScript, xs];

/** Ends a script: prints a value for `resultOf`. */
export function report(expression: string): string {
  return `print("RESULT " + JSON.stringify(${expression}));`;
}

/** The value that a script reported, or an error that holds what the engine printed. */
export function resultOf<Result>(output: string): Result {
  const line = /RESULT (.*)/.exec(output);
  if (!line) throw new Error(`the script did not finish: ${output.slice(-1000)}`);
  return JSON.parse(line[1]);
}
