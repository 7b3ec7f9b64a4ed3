import {
  type AnyNode,
  type Function as FunctionNode,
  parse,
  type VariableDeclaration,
} from "acorn";
import { GLOBALS } from "./vocabulary.js";

export type Text = (node: AnyNode) => string;

let latest: { code: string; tree: AnyNode } | undefined;

/** The same text gives the same nodes, so a step can find nodes first and rewrite them after. */
function treeOf(code: string): AnyNode {
  if (latest?.code !== code) latest = { code, tree: parse(code, { ecmaVersion: 5 }) };
  return latest.tree;
}

/** Acorn lists a node's children in the order of the text. */
function childrenOf(node: AnyNode): AnyNode[] {
  const children: AnyNode[] = [];
  if (node.type === "Identifier" || node.type === "Literal") return children;
  for (const value of Object.values(node)) {
    if (Array.isArray(value)) children.push(...value);
    else if (typeof value === "object" && value) children.push(value);
  }
  return children;
}

/** Every node of an ES5 script, or below a node, each with its parent. */
export function nodesOf(root: string | AnyNode): [node: AnyNode, parent: AnyNode][] {
  const found: [AnyNode, AnyNode][] = [];
  const visit = (parent: AnyNode): void => {
    for (const node of childrenOf(parent)) {
      found.push([node, parent]);
      visit(node);
    }
  };
  visit(typeof root === "string" ? treeOf(root) : root);
  return found;
}

/** Replaces each node for which `edit` returns a text. `text` gives a node as it is rewritten. */
export function rewrite(
  code: string,
  edit: (node: AnyNode, parent: AnyNode, text: Text, inner: Text) => string | undefined,
): string {
  const program = treeOf(code);
  const parents = new Map(nodesOf(program));
  const text: Text = (node) => edit(node, parents.get(node) ?? node, text, inner) ?? inner(node);
  const inner: Text = (node) => {
    let end = node.start;
    let result = "";
    for (const child of childrenOf(node)) {
      result += code.slice(end, child.start) + text(child);
      end = child.end;
    }
    return result + code.slice(end, node.end);
  };
  return text(program);
}

/** The name in `a.name`, if that is what the node is. */
export function memberName(node: AnyNode): string | undefined {
  if (node.type !== "MemberExpression" || node.computed) return undefined;
  return nameOf(node.property);
}

export function nameOf(node: AnyNode | null | undefined): string | undefined {
  return node?.type === "Identifier" ? node.name : undefined;
}

/** Whether an identifier names a property, and so no variable. */
export function isPropertyName(node: AnyNode, parent: AnyNode): boolean {
  if (node.type !== "Identifier") return false;
  if (parent.type === "Property") return parent.key === node;
  return parent.type === "MemberExpression" && !parent.computed && parent.property === node;
}

/** The keys of a script's object literals, and the properties that it assigns to. */
export function propertiesDefinedIn(code: string): Set<string | undefined> {
  return new Set(
    nodesOf(code).map(([node]) => {
      if (node.type === "Property") return nameOf(node.key);
      return node.type === "AssignmentExpression" ? memberName(node.left) : undefined;
    }),
  );
}

export function isFunction(node: AnyNode): node is AnyNode & FunctionNode {
  return node.type === "FunctionDeclaration" || node.type === "FunctionExpression";
}

/** The `var` statements of a function, without those of the functions in it. */
function varsOf(node: AnyNode): VariableDeclaration[] {
  return childrenOf(node).flatMap((child) => {
    if (child.type === "VariableDeclaration") return [child];
    return isFunction(child) || child.type.endsWith("Expression") ? [] : varsOf(child);
  });
}

/** A function's parameters, then its variables. */
export function localsOf(node: AnyNode & FunctionNode): string[] {
  const variables = varsOf(node).flatMap(({ declarations }) => declarations.map(({ id }) => id));
  return [...new Set([...node.params, ...variables].map(nameOf))] as string[];
}

export function stringOf(node: AnyNode): string | undefined {
  return node.type === "Literal" && typeof node.value === "string" ? node.value : undefined;
}

/** As `Math.abs` is. */
export function isOfGlobal(member: AnyNode): boolean {
  return member.type === "MemberExpression" && Object.hasOwn(GLOBALS, nameOf(member.object) ?? "");
}

/** The variable that an assignment, `++` or `--` changes. */
export function writtenBy(node: AnyNode): string | undefined {
  if (node.type === "AssignmentExpression") return nameOf(node.left);
  return node.type === "UpdateExpression" ? nameOf(node.argument) : undefined;
}
