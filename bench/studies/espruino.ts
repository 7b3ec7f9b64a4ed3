import { readFileSync } from "node:fs";
import { EXAMPLES, type ExampleName } from "../lib/c/costs.js";
import { FORMS, instructionsOf, ramOf } from "../lib/espruino-module.js";
import { firmware } from "../lib/firmware.js";
import { printTable, skip } from "../lib/report.js";

const OTHER_FORMS: [keyof typeof FORMS, ExampleName][] = [
  ["sparse, of plain arrays", "2 numbers, 6 flags"],
  ["sparse, of plain arrays", "30 flags"],
  ["tokens", "30 flags"],
  ["a Float32Array", "30 numbers"],
  ["a plain array", "30 numbers"],
];

function study(): void {
  const examples = Object.keys(EXAMPLES) as ExampleName[];
  for (const method of ["packed", "net"] as const) {
    printTable(
      `Instructions for a call on a 2 KiB ${method} model, given typed arrays`,
      examples.map((example) => ({ Example: example, ...instructionsOf(method, example) })),
    );
  }
  const files = { "kilolearn.js": readFileSync("dist/mcu/kilolearn.js") };
  printTable(
    "The ES5 script in place of the module, over 5 calls",
    examples.map((example) => ({
      Example: example,
      ...instructionsOf("packed", example, { files, count: 5 }),
    })),
  );
  printTable(
    "Other forms of an example, with packed",
    OTHER_FORMS.map(([form, example]) => {
      const { learn, predict } = instructionsOf("packed", example, { form: FORMS[form] });
      return { Form: form, Example: example, learn, predict };
    }),
  );
  printTable(
    "RAM for the module, a packed model and its updates",
    [2048, 8192].map((budget) => ({ Budget: budget, ...ramOf(budget) })),
  );
}

if (firmware.present) study();
else skip("the Espruino module", firmware.needs);
