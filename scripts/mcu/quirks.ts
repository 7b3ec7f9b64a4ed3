import type { AnyNode, Function as FunctionNode, VariableDeclaration } from "acorn";
import {
  isFunction,
  localsOf,
  memberName,
  nameOf,
  nodesOf,
  rewrite,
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

function statementsOf(scope: FunctionNode): AnyNode[] {
  return scope.body.type === "BlockStatement" ? scope.body.body : [];
}

/** The `var` that a function starts with, if keeping it is shorter than more parameters are. */
function openingVar(scope: FunctionNode, given: number): VariableDeclaration | undefined {
  const first = statementsOf(scope).find(({ type }) => type !== "FunctionDeclaration");
  const opening = first?.type === "ForStatement" ? first.init : first;
  if (opening?.type !== "VariableDeclaration") return undefined;
  const parameters = scope.params.slice(0, given).map(nameOf);
  const added = opening.declarations.filter(
    ({ id, init }) => init && !parameters.includes(nameOf(id)),
  );
  return added.length > 2 ? opening : undefined;
}

/**
 * Espruino makes a variable only when it runs its `var`, and makes a global of one set before. So
 * what a function does not start by declaring becomes a parameter, the shortest declaration.
 */
export function declareFirst(code: string): string {
  const kept = new Set<AnyNode | undefined>();
  return rewrite(code, (node, parent, text) => {
    if (isFunction(node)) {
      // The script's own parameters are given nothing, so their places do not matter.
      const given =
        parent.type === "CallExpression" && parent.callee === node
          ? parent.arguments.length
          : node.params.length;
      const opening = openingVar(node, given);
      kept.add(opening);
      const declared = [...(opening?.declarations ?? []), ...statementsOf(node)].map(
        (each) => "id" in each && nameOf(each.id),
      );
      const parameters = localsOf(node).filter((name, i) => i < given || !declared.includes(name));
      return `function ${node.id?.name ?? ""}(${parameters})${text(node.body)}`;
    }
    if (node.type !== "VariableDeclaration" || kept.has(node) || parent.type === "Program")
      return undefined;
    if (parent.type === "ForInStatement" && parent.left === node) return text(node.declarations[0]);
    return (
      node.declarations.filter(({ init }) => init).map(text) +
      (code[node.end - 1] === ";" ? ";" : "")
    );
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

/** Espruino's typed arrays have no `BYTES_PER_ELEMENT`. */
export function measureElements(code: string): string {
  return rewrite(code, (node, _parent, text) =>
    node.type === "MemberExpression" && memberName(node) === "BYTES_PER_ELEMENT"
      ? `new (${text(node.object)})(1).byteLength`
      : undefined,
  );
}

/** MicroQuickJS refuses a `catch` whose variable hides a local. The scripts never read theirs. */
export function renameCaught(code: string): string {
  return rewrite(code, (node, parent) =>
    parent.type === "CatchClause" && parent.param === node ? "$$" : undefined,
  );
}
