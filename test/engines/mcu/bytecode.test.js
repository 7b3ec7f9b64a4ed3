import { expect } from "vitest";
import { microQuickJs, report, resultOf } from "../../../bench/lib/engines.js";
import { bundleOf, library, METHODS, testIn } from "./bundles.js";

// Every test in MicroQuickJS runs from read-only bytecode. But a program that names an option makes
// that name a key for the script too, so these name none.

testIn(microQuickJs, "a script that writes to its bytecode is stopped", () => {
  const script = `var key = "halfLife", settings = {}; settings[key] = 1;${report("0")}`;
  expect(microQuickJs.run(script)).toBe("SIGSEGV");
  expect(resultOf(microQuickJs.run(`${script}({ halfLife: 0 });`))).toBe(0);
});

for (const method of METHODS) {
  testIn(microQuickJs, `the ${method} script never writes to its bytecode`, () => {
    const program = (options) => `[kilolearn.classifier({ ${options} })].map(function (model) {
      model.learn([1, 2], true);
      var own = kilolearn.classifier({ base: model.save(), ${options} });
      own.learn(["a"], false);
      return kilolearn.load(own.save(), { base: model }).top().length;
    })`;
    expect(resultOf(microQuickJs.run(bundleOf(method) + report(program(""))))).toEqual(
      new Function("kilolearn", `return ${program(`method: "${method}"`)}`)(library),
    );
  });
}
