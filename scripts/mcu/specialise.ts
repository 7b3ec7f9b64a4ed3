import type { AnyNode } from "acorn";
import { BINARY } from "../../src/memory/layout.js";
import { dropParameter } from "./parameters.js";
import { memberName, nameOf, rewrite } from "./rewrite.js";

// The bundles run two classes only. Saying so in the code lets the minifier drop the rest.

const CONSTANTS = new Map([
  ["task", BINARY],
  ["outputs", 1],
]);

/** SWC numbers a variable whose name is taken. */
const OUTPUT = /^output\d*$/;

function isLoopOverOutputs(node: AnyNode): boolean {
  if (node.type !== "ForStatement" || node.init?.type !== "VariableDeclaration") return false;
  return OUTPUT.test(nameOf(node.init.declarations[0].id) ?? "");
}

export function specialise(code: string): string {
  const constant = rewrite(code, (node, _parent, text) => {
    if (CONSTANTS.has(memberName(node) ?? "")) return `(${CONSTANTS.get(memberName(node) ?? "")})`;
    if (code.slice(node.start, node.end) === "scores.length") return "(1)";
    if (node.type !== "ForStatement" || !isLoopOverOutputs(node)) return undefined;
    return `${text(node.init as AnyNode)}; do ${text(node.body)} while (false);`;
  });
  return dropParameter(constant, "output", "var output = 0;");
}
