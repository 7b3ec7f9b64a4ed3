import type { AnyNode } from "acorn";
import { isPropertyName, nameOf, nodesOf, rewrite } from "./rewrite.js";

/** The functions that take a parameter and are only ever called by name, with its position. */
function positionsOf(code: string, parameter: string): Map<string | undefined, number> {
  const nodes = nodesOf(code);
  const positions = new Map<string | undefined, number>();
  for (const [node] of nodes) {
    if (node.type !== "FunctionDeclaration") continue;
    const position = node.params.map(nameOf).indexOf(parameter);
    if (position >= 0) positions.set(nameOf(node.id), position);
  }
  for (const [node, parent] of nodes) {
    const called = parent.type === "CallExpression" && parent.callee === node;
    const declared = parent.type === "FunctionDeclaration" && parent.id === node;
    if (!called && !declared && !isPropertyName(node, parent)) positions.delete(nameOf(node));
  }
  return positions;
}

/** Takes a parameter out of functions and their calls. Its argument is still evaluated, first. */
export function dropParameter(code: string, parameter: string, prologue: string): string {
  const positions = positionsOf(code, parameter);
  return rewrite(code, (node, _parent, text) => {
    if (node.type !== "CallExpression" && node.type !== "FunctionDeclaration") return undefined;
    const name = nameOf(node.type === "CallExpression" ? node.callee : node.id);
    const position = positions.get(name);
    if (position === undefined) return undefined;
    const list = ((node.type === "CallExpression" ? node.arguments : node.params) as AnyNode[]).map(
      text,
    );
    const [dropped = "0"] = list.splice(position, 1);
    if (node.type === "CallExpression") return `(${dropped}, ${name}(${list}))`;
    return `function ${name}(${list}) { ${prologue} ${text(node.body).slice(1)}`;
  });
}
