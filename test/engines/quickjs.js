// node quickjs.js [--memory-limit BYTES] SCRIPT: runs a script in QuickJS, as its own shell would.
// `heapBytes()` gives what the script has added to the heap, which the limit also counts from.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { getQuickJS } from "quickjs-emscripten";

const { values, positionals } = parseArgs({
  options: { "memory-limit": { type: "string" } },
  allowPositionals: true,
});
const context = (await getQuickJS()).newContext();
const usedBytes = () =>
  context.runtime.computeMemoryUsage().consume((usage) => context.dump(usage).memory_used_size);
const define = (name, call) =>
  context.setProp(context.global, name, context.newFunction(name, call));

define("print", (text) => console.log(context.dump(text)));
define("heapBytes", () => context.newNumber(usedBytes() - emptyBytes));
const emptyBytes = usedBytes();
if (values["memory-limit"])
  context.runtime.setMemoryLimit(emptyBytes + Number(values["memory-limit"]));
const { error } = context.evalCode(readFileSync(positionals[0], "utf8"));
context.runtime.setMemoryLimit(-1);
if (error) console.error(context.dump(error));
