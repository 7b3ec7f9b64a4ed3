import type { AnyNode } from "acorn";
import {
  byFrequency,
  declare,
  isFunction,
  isOfGlobal,
  isPropertyName,
  localsOf,
  nameOf,
  nodesOf,
  rewrite,
  stringOf,
  variablesIn,
} from "./rewrite.js";

/** What a variable could hold in a node's place, or "". */
function constantAt(code: string, node: AnyNode, parent: AnyNode): string {
  const spelling = code.slice(node.start, node.end);
  if (isPropertyName(node, parent))
    return parent.type === "Property" || isOfGlobal(parent) ? "" : `"${spelling}"`;
  if (node.type === "Literal")
    return parent.type === "Property" && parent.key === node ? "" : spelling;
  return /^(Math\.\w+|(Uint|Int|Float)\d+Array|void 0|parseInt)$/.test(spelling) ? spelling : "";
}

/** Gives a variable to each built-in, literal and member name that repeats enough to pay for one. */
export function aliasRepeats(code: string): string {
  const savings = new Map<string, number>();
  for (const [node, parent] of nodesOf(code)) {
    const constant = constantAt(code, node, parent);
    const saving = node.end - node.start - (isPropertyName(node, parent) ? 3 : 2);
    if (constant) savings.set(constant, (savings.get(constant) ?? -constant.length - 4) + saving);
  }
  const constants = [...savings.keys()].filter((constant) => (savings.get(constant) ?? 0) > 0);
  const aliasOf = (node: AnyNode, parent: AnyNode): string | undefined => {
    const index = constants.indexOf(constantAt(code, node, parent));
    return index < 0 ? undefined : ` $alias${index} `;
  };
  const aliased = rewrite(code, (node, parent, text) => {
    if (node.type !== "MemberExpression" || node.computed || isOfGlobal(node))
      return aliasOf(node, parent);
    const alias = aliasOf(node.property, node);
    return (
      alias &&
      `${code.slice(node.start, node.object.start)}${text(node.object)}${code.slice(node.object.end, node.property.start - 1)}[${alias}]`
    );
  });
  return declare(
    aliased,
    constants.map((constant, index) => `$alias${index}=${constant}`),
  );
}

const IDENTITIES = new Map(Object.entries({ "+": 0, "-": 0, "*": 1, "/": 1 }));

function isNumber(node: AnyNode, value?: number): boolean {
  return (
    node.type === "Literal" &&
    typeof node.value === "number" &&
    (value ?? node.value) === node.value
  );
}

/** Drops the arithmetic that `specialise` left idle. What is compared with a number is a number. */
export function simplify(code: string): string {
  return rewrite(code, (node, _parent, text) => {
    if (node.type !== "BinaryExpression") return undefined;
    const { left, right, operator } = node;
    const idle = IDENTITIES.get(operator);
    if (idle !== undefined && isNumber(right, idle)) return `(${text(left)})`;
    if (idle !== undefined && isNumber(left, idle) && "*+".includes(operator))
      return `(${text(right)})`;
    if (!/^[=!]==$/.test(operator) || !(isNumber(left) || isNumber(right))) return undefined;
    return `(${text(left)}) ${operator.slice(0, 2)} (${text(right)})`;
  });
}

/** Cuts the library's messages after their cause. */
export function shortenMessages(code: string): string {
  return rewrite(code, (node, parent) => {
    const isMessage = parent.type === "CallExpression" && nameOf(parent.callee) === "fail";
    const message = isMessage ? stringOf(node) : undefined;
    return message && JSON.stringify(message.split(/[,:] /)[0]);
  });
}

/** Terser hands out one-letter names in order of declaration, so this declares the busiest first. */
export function rankVariables(code: string): string {
  const [script] = nodesOf(code).flatMap(([node]) => (isFunction(node) ? [node] : []));
  const functions = nodesOf(code).flatMap(([node, parent]) =>
    node.type === "FunctionDeclaration" && parent === script.body ? [nameOf(node.id)] : [],
  );
  const own = [...functions, ...localsOf(script)];
  const ranked = byFrequency(variablesIn(script)).filter((name) => own.includes(name));
  return `${code.slice(0, script.start)}function (${ranked}) ${code.slice(script.body.start)}`;
}
