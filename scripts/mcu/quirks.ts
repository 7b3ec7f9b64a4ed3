import type { AnyNode } from "acorn";
import {
  isFunction,
  isPropertyName,
  localsOf,
  memberName,
  nameOf,
  nodesOf,
  propertiesDefinedIn,
  rewrite,
  stringOf,
  writtenBy,
} from "./rewrite.js";

// Rewrites for the places where a small engine departs from the standard. The minifier would undo
// most of them, so they come after it.

/** A whole number that reading digit by digit, and multiplying by ten, gives exactly. */
function isExact(value: number): boolean {
  return Number.isSafeInteger(value) || (value <= 1e22 && /^1e\+/.test(value.toExponential()));
}

function spell(whole: number): string {
  return BigInt(whole)
    .toString()
    .replace(/000+$/, (zeros) => `e${zeros.length}`);
}

/** The convergents of a number's continued fraction, simplest first. */
function* fractionsNear(value: number): Generator<[number, number]> {
  let denominator = 1n;
  let scaled = value;
  for (; !Number.isInteger(scaled); scaled *= 2) denominator *= 2n;
  let numerator = BigInt(scaled);
  let [p, q, earlierP, earlierQ] = [1n, 0n, 0n, 1n];
  while (denominator > 0n) {
    const term = numerator / denominator;
    [numerator, denominator] = [denominator, numerator % denominator];
    [p, q, earlierP, earlierQ] = [term * p + earlierP, term * q + earlierQ, p, q];
    yield [Number(p), Number(q)];
  }
}

/** Arithmetic on whole numbers whose result is exactly `value`. */
function exactly(value: number): string {
  for (const [p, q] of fractionsNear(value)) {
    if (isExact(p) && isExact(q) && p / q === value) return `${spell(p)}/${spell(q)}`;
  }
  const [digits, power] = value.toExponential().split("e").map(Number);
  const rest = Math.abs(power) - 22;
  if (Number.isInteger(digits) && rest <= 22) {
    const sign = power < 0 ? "/" : "*";
    const first = power < 0 ? digits / 10 ** rest : digits * 10 ** rest;
    if ((power < 0 ? first / 1e22 : first * 1e22) === value)
      return `${digits}${sign}1e${rest}${sign}1e22`;
  }
  const words = new Uint32Array(new Float64Array([value]).buffer);
  return `new Float64Array(new Uint32Array([${words}]).buffer)[0]`;
}

/** Espruino adds up a decimal literal's digits, and so often misses the nearest double. */
export function exactLiterals(code: string): string {
  return rewrite(code, (node, parent) => {
    if (node.type !== "Literal" || typeof node.value !== "number") return undefined;
    if (isExact(node.value) || node.value === 0.5) return undefined;
    const binds =
      parent.type === "BinaryExpression" &&
      parent.right === node &&
      "*/%".includes(parent.operator);
    const space = /\w/.test(code[node.start - 1]) ? " " : "";
    return binds ? `(${exactly(node.value)})` : space + exactly(node.value);
  });
}

/** Whether code can reach a mention of a function's variable without having run its `var`. */
function isDeclaredLate(name: string, parents: Map<AnyNode, AnyNode>): boolean {
  const mentions = [...parents].filter(
    ([node, parent]) => nameOf(node) === name && !isPropertyName(node, parent),
  );
  const [first, declarator] = mentions[0];
  if (declarator.type !== "VariableDeclarator" || declarator.id !== first) return true;
  let reach = parents.get(declarator) as AnyNode;
  if (parents.get(reach)?.type === "ForStatement") reach = parents.get(reach) as AnyNode;
  if (parents.get(reach)?.type === "BlockStatement") reach = parents.get(reach) as AnyNode;
  return mentions.some(([node]) => node.start > reach.end);
}

/** Espruino makes a variable only when it runs its `var`, and makes a global of one set before. */
export function declareFirst(code: string): string {
  return rewrite(code, (node, parent, _text, inner) => {
    if (node.type !== "BlockStatement" || !isFunction(parent)) return undefined;
    const parents = new Map(nodesOf(parent));
    const variables = localsOf(parent).slice(parent.params.length);
    const late = variables.filter((name) => isDeclaredLate(name, parents));
    return late.length > 0 ? `{var ${late};${inner(node).slice(1)}` : undefined;
  });
}

/** Espruino reads the `a` of `a - (a = b)` after the assignment. */
export function readOperandsInOrder(code: string): string {
  return rewrite(code, (node, _parent, text) => {
    const isCompound = node.type === "AssignmentExpression" && node.operator !== "=";
    if (node.type !== "BinaryExpression" && !isCompound) return undefined;
    const read = nameOf(node.left) ?? writtenBy(node.left);
    const writes = [node.right, ...nodesOf(node.right).map(([inner]) => inner)].map(writtenBy);
    if (!read || !writes.includes(read)) return undefined;
    const value = `[${text(node.left)}][0] ${isCompound ? node.operator.slice(0, -1) : node.operator} (${text(node.right)})`;
    return isCompound ? `${read} = ${value}` : value;
  });
}

/** Espruino has no `BYTES_PER_ELEMENT`. The scripts may read it from a type, but not from an array. */
export function measureElements(code: string): string {
  return rewrite(code, (node, _parent, text) =>
    node.type === "MemberExpression" && memberName(node) === "BYTES_PER_ELEMENT"
      ? `new (${text(node.object)})(1).byteLength`
      : undefined,
  );
}

/** MicroQuickJS refuses a `catch` whose variable hides a local or another's. The scripts never read theirs. */
export function renameCaught(code: string): string {
  return rewrite(code, (node, parent) =>
    parent.type === "CatchClause" && parent.param === node ? `$$${node.start}` : undefined,
  );
}

/**
 * MicroQuickJS marks a string when it is first used as a key, which bytecode in flash does not
 * allow. So each string that could name an option or a part is written as a key too.
 */
export function declareKeys(code: string): string {
  const defined = propertiesDefinedIn(code);
  const nodes = nodesOf(code).map(([node]) => node);
  const known = new Set(nodes.map(memberName));
  const keys = new Set(nodes.flatMap((node) => stringOf(node)?.match(/^[a-z]\w+$/) ?? []));
  const missing = [...keys].filter((key) => !defined.has(key) && !known.has(key));
  return `${code}({${missing.map((key) => `${key}:0`)}});`;
}
