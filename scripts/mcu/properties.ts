import type { AnyNode } from "acorn";
import {
  byFrequency,
  isAssigned,
  isOfGlobal,
  isPropertyName,
  memberName,
  nameOf,
  nodesOf,
  rewrite,
  stringOf,
} from "./rewrite.js";
import { MEMBERS, PUBLIC_NAMES } from "./vocabulary.js";

const KEPT = new Set<string | undefined>([...MEMBERS, ...PUBLIC_NAMES]);
const LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_$";

/** Drops the methods, and the entries of object literals, that nothing reads. */
export function dropUnreadProperties(code: string): string {
  const read = new Set([...KEPT, undefined]);
  for (const [node, parent] of nodesOf(code)) {
    if (!isAssigned(node, parent)) read.add(memberName(node) ?? stringOf(node));
  }
  return rewrite(code, (node, _parent, text) => {
    if (node.type === "AssignmentExpression" && !read.has(memberName(node.left))) {
      return `(${text(node.right)})`;
    }
    if (node.type !== "ObjectExpression") return undefined;
    const kept = node.properties.filter((entry) => "key" in entry && read.has(nameOf(entry.key)));
    return `{${kept.map(text)}}`;
  });
}

/**
 * Renames the properties that the script itself defines. A name that is also a string stays,
 * unless it is one of `hidden`, the strings that are only ever used as keys.
 */
export function shortenProperties(code: string, hidden: string[]): string {
  const nodes = nodesOf(code);
  const own = new Set<string | undefined>();
  for (const [node, parent] of nodes) {
    if (node.type === "Property") own.add(nameOf(node.key));
    if (isAssigned(node, parent)) own.add(memberName(node));
  }
  for (const [node] of nodes) own.delete(stringOf(node));
  for (const name of hidden) own.add(name);
  const nameAt = (node: AnyNode, parent: AnyNode): string | undefined => {
    const name =
      isPropertyName(node, parent) && !isOfGlobal(parent) ? nameOf(node) : stringOf(node);
    return own.has(name) && !KEPT.has(name) ? name : undefined;
  };
  const names: unknown[] = byFrequency(
    nodes.flatMap(([node, parent]) => nameAt(node, parent) ?? []),
  );
  return rewrite(code, (node, parent) => {
    const rank = names.indexOf(nameAt(node, parent));
    if (rank < 0) return undefined;
    const short = LETTERS[rank % LETTERS.length] + (Math.floor(rank / LETTERS.length) || "");
    return node.type === "Literal" ? `"${short}"` : short;
  });
}
