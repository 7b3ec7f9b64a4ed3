import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import * as kilolearn from "../../../dist/index.js";
import { unpackedPackage } from "../../package/unpacked.js";
import { expectSameBytes } from "../../support/checks.js";
import { CONFORMANCE_SOURCE } from "../conformance.js";
import { learnAll, stream } from "./rows.js";

const PROBE_SOURCE = `${CONFORMANCE_SOURCE}
function probe(kilolearn, methods, trainedBytes) {
  const carriedOn = kilolearn.load(Uint8Array.from(trainedBytes));
  learnConformance(kilolearn, carriedOn, 0, 200);
  const words = kilolearn.classifier({ names: true });
  words.learn({ subject: kilolearn.text("ПРИЗ Café 中文 🎉"), country: "NZ", hour: 23 }, true);
  return {
    engines: methods.map((method) => kilolearn.classifier({ method }).engine),
    streams: methods.map((method) => conformance(kilolearn, { method, budget: 2048 }, 1000)),
    atDefaultBudget: conformance(kilolearn, {}, 1000),
    words: toHex(words.save()),
    carriedOn: toHex(carriedOn.save()),
  };
}`;

const rows = stream(300);
const probeOnNode = new Function(`${PROBE_SOURCE}; return probe;`)();

/** Runs the packed command line's `train` on `rows`, and returns the model that it saved. */
export function trainByCommandLine(folder, ...flags) {
  const lines = rows.map(
    ({ ids, values, y }) => `${y ? 1 : -1} ${ids.map((id, i) => `${id}:${values[i]}`).join(" ")}\n`,
  );
  writeFileSync(join(folder, "rows.libsvm"), lines.join(""));
  const command = [join(unpackedPackage().root, "dist/cli.js"), "train", "rows.libsvm"];
  execFileSync(process.execPath, [...command, ...flags, "--save", "trained.bin"], {
    cwd: folder,
    stdio: "pipe",
  });
  return readFileSync(join(folder, "trained.bin"));
}

/**
 * Writes probe.js, whose default export is a function for an engine to run on the library at
 * `specifier`. Returns the check of its result: the same bytes as Node, from the conformance stream
 * and from a model that the command line trained, which the command line can then carry on again.
 */
export function writeProbe(folder, specifier, methods = ["packed", "awm", "wm"]) {
  const trained = [...trainByCommandLine(folder)];
  writeFileSync(
    join(folder, "probe.js"),
    `import * as library from "${specifier}";
    ${PROBE_SOURCE}
    export default () => probe(library, ${JSON.stringify(methods)}, ${JSON.stringify(trained)});`,
  );
  return (result, engine = "wasm") => {
    const onNode = probeOnNode(kilolearn, methods, trained);
    expect(result.engines[0]).toBe(engine);
    expect(result).toEqual(
      engine === "js" ? { ...onNode, engines: methods.map(() => "js") } : onNode,
    );
    const fromEngine = Buffer.from(result.carriedOn, "hex");
    writeFileSync(join(folder, "from-engine.bin"), fromEngine);
    const resumed = trainByCommandLine(folder, "--resume", "from-engine.bin");
    expectSameBytes(resumed, learnAll(kilolearn.load(fromEngine), rows).save());
    expect(kilolearn.load(resumed).examples).toBe(2 * rows.length + 200);
  };
}
