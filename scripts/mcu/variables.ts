import type { AnyNode, Function as FunctionNode } from "acorn";
import {
  isAssigned,
  isFunction,
  isPropertyName,
  isWithin,
  localsOf,
  nameOf,
  nodesOf,
  rewrite,
} from "./rewrite.js";

// Locals whose lives do not overlap share a name. That saves declarations and two-letter names,
// and Espruino has a shorter list to search.

type Use = [node: AnyNode, parent: AnyNode];

const LOOP = /^(For|ForIn|While|DoWhile)Statement$/;

interface Life {
  from: number;
  to: number;
}

/** Where the part of a loop that repeats starts. */
function repeatsFrom(loop: AnyNode): number {
  return loop.type === "ForStatement" && loop.init ? loop.init.end : loop.start;
}

/** From its first assignment to its last use, or to the end of a loop that it was set before. */
function lifeOf(uses: Use[], isParameter: boolean, nodes: AnyNode[]): Life {
  const [first, setter] = uses[0];
  const isUnset = ([node, parent]: Use): boolean =>
    parent.type === "VariableDeclarator" && parent.id === node && !parent.init;
  const startsSet =
    isAssigned(first, setter) || (setter.type === "VariableDeclarator" && setter.id === first);
  const captured = nodes.some(
    (inner) => isFunction(inner) && uses.some(([node]) => isWithin(node, inner)),
  );
  if (captured || uses.some(isUnset) || !(isParameter || startsSet))
    return { from: 0, to: Number.POSITIVE_INFINITY };
  const from = isParameter ? 0 : setter.end;
  let to = Math.max(
    from,
    ...uses.map(([node, parent]) => Math.max(node.end, isAssigned(node, parent) ? parent.end : 0)),
  );
  for (const loop of nodes.filter(({ type }) => LOOP.test(type))) {
    if (from <= repeatsFrom(loop) && to > repeatsFrom(loop)) to = Math.max(to, loop.end);
  }
  return { from, to };
}

function shareIn(scope: AnyNode & FunctionNode, renamed: Map<AnyNode, string>): void {
  const below = nodesOf(scope);
  const nodes = below
    .map(([node]) => node)
    .filter((node) => isFunction(node) || LOOP.test(node.type));
  const names = below.filter(([node, parent]) => nameOf(node) && !isPropertyName(node, parent));
  const variables = localsOf(scope).map((name, i) => {
    const uses = names.filter(([node]) => nameOf(node) === name);
    return { name, uses, ...lifeOf(uses, i < scope.params.length, nodes) };
  });
  const hosts: typeof variables = [];
  for (const variable of variables.sort((a, b) => a.from - b.from)) {
    const host = hosts.find(({ to }) => to < variable.from);
    if (!host) hosts.push(variable);
    else {
      host.to = variable.to;
      for (const [node] of variable.uses) renamed.set(node, host.name);
    }
  }
}

export function shareVariables(code: string): string {
  const renamed = new Map<AnyNode, string>();
  for (const [node] of nodesOf(code)) if (isFunction(node)) shareIn(node, renamed);
  return rewrite(code, (node) => renamed.get(node));
}
