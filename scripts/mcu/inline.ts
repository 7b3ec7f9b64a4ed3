import type { AnyNode, CallExpression, FunctionDeclaration } from "acorn";
import {
  isFunction,
  isPropertyName,
  isWithin,
  localsOf,
  nameOf,
  nodesOf,
  rewrite,
  type Text,
  variablesIn,
  writtenBy,
} from "./rewrite.js";

// Puts the body of a function that is called from one place in that place. The minifier does so
// only for one-liners, and a function costs bytes, and in Espruino time at every call.

interface Site {
  callee: FunctionDeclaration;
  call: CallExpression;
  /** The statement that the body goes before. */
  host: AnyNode;
}

const HOSTS = /^(ExpressionStatement|ReturnStatement|VariableDeclaration|IfStatement)$/;
const ORDERED = /^(Call|New|Assignment|Update|Member)Expression$/;

/** The statement that always makes this call, and does nothing before it that could matter. */
function hostOf(call: AnyNode, parents: Map<AnyNode, AnyNode>): AnyNode | undefined {
  let node = call;
  while (!HOSTS.test(node.type)) {
    const parent = parents.get(node) as AnyNode;
    if (parent.type === "LogicalExpression" && parent.right === node) return undefined;
    if (parent.type === "ConditionalExpression" && parent.test !== node) return undefined;
    if (parent.type.endsWith("Statement") && !HOSTS.test(parent.type)) return undefined;
    node = parent;
  }
  const earlier = nodesOf(node).some(([each]) => each.end <= call.start && ORDERED.test(each.type));
  const startsLoop =
    node.type === "VariableDeclaration" && parents.get(node)?.type.startsWith("For");
  return earlier || startsLoop ? undefined : node;
}

function isStraight(callee: FunctionDeclaration): boolean {
  const last = callee.body.body.at(-1);
  return nodesOf(callee).every(
    ([node]) => !isFunction(node) && (node.type !== "ReturnStatement" || node === last),
  );
}

function sitesIn(code: string): Site[] {
  const parents = new Map(nodesOf(code));
  const uses = new Map<string | undefined, AnyNode[]>();
  for (const [node, parent] of parents) {
    if (node.type !== "Identifier" || isPropertyName(node, parent)) continue;
    uses.set(node.name, [...(uses.get(node.name) ?? []), node]);
  }
  return [...parents.keys()].flatMap((callee) => {
    if (callee.type !== "FunctionDeclaration" || !callee.id || !isStraight(callee)) return [];
    const [use, another] = (uses.get(callee.id.name) ?? []).filter((node) => node !== callee.id);
    const call = parents.get(use);
    if (another || call?.type !== "CallExpression" || call.callee !== use) return [];
    const own = localsOf(callee);
    const free = variablesIn(callee.body).filter((name) => !own.includes(name));
    let caller: AnyNode = call;
    while (!isFunction(caller)) caller = parents.get(caller) as AnyNode;
    // Espruino copies an inner function's text each time it makes one, so those stay short.
    if (parents.get(caller) !== parents.get(callee)) return [];
    if (localsOf(caller).some((name) => free.includes(name))) return [];
    const host = hostOf(call, parents);
    return host ? [{ callee, call, host }] : [];
  });
}

/** What each local is called in its new place: its argument, or a name of its own. */
function renaming({ callee, call }: Site, code: string): Map<string | undefined, string> {
  const written = nodesOf(callee).map(([node]) => writtenBy(node));
  return new Map(
    localsOf(callee).map((name, i) => {
      const given = i < callee.params.length ? call.arguments[i] : undefined;
      const plain = given?.type === "Identifier" || given?.type === "Literal";
      if (plain && !written.includes(name))
        return [name, `(${code.slice(given.start, given.end)})`];
      return [name, `${callee.id.name}$${name}`];
    }),
  );
}

function inlineAt(code: string, sites: Site[]): string {
  const edits = new Map<AnyNode, (text: Text, inner: Text) => string>();
  for (const site of sites) {
    const { callee, call, host } = site;
    const names = renaming(site, code);
    const last = callee.body.body.at(-1);
    const result = last?.type === "ReturnStatement" ? last.argument : undefined;
    const body = callee.body.body.filter(({ type }) => type !== "ReturnStatement");
    for (const [node, parent] of nodesOf(callee)) {
      const name = names.get(nameOf(node));
      if (name && !isPropertyName(node, parent)) edits.set(node, () => name);
    }
    edits.set(callee, () => "");
    edits.set(call, (text) => (result ? `(${text(result)})` : "void 0"));
    edits.set(host, (text, inner) => {
      const setUp = callee.params.map((parameter, i) => {
        const given = call.arguments[i] ? text(call.arguments[i]) : "void 0";
        return text(parameter).startsWith("(") ? "" : `var ${text(parameter)} = (${given});`;
      });
      return `{${setUp.join("")}${body.map(text).join(";")};${inner(host)}}`;
    });
  }
  return rewrite(code, (node, _parent, text, inner) => edits.get(node)?.(text, inner));
}

/** `a && b();` becomes `if (a) { b(); }`, which has a place for the body. */
function spellOutConditions(code: string): string {
  return rewrite(code, (node, _parent, text) => {
    if (node.type !== "ExpressionStatement" || node.expression.type !== "LogicalExpression")
      return undefined;
    const { left, right, operator } = node.expression;
    return `{if (${operator === "&&" ? "" : "!"}(${text(left)})) { (${text(right)}); }}`;
  });
}

export function inlineSingleCalls(original: string): string {
  let code = spellOutConditions(original);
  for (let sites = sitesIn(code); sites.length > 0; sites = sitesIn(code)) {
    // Those that hold no other, one to a statement.
    const ready = sites.filter((site, i) =>
      sites.every(
        ({ call }, other) =>
          !isWithin(call, site.callee) &&
          (other >= i || (!isWithin(call, site.host) && !isWithin(site.call, sites[other].host))),
      ),
    );
    code = inlineAt(code, ready.length > 0 ? ready : sites.slice(0, 1));
  }
  return code;
}
