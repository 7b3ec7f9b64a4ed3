import type { AnyNode } from "acorn";
import { dropParameter } from "./parameters.js";
import { declare, isPropertyName, memberName, nameOf, nodesOf, rewrite } from "./rewrite.js";

// `packed` hands the same few records from function to function, and only one of each is in use at
// a time. So their fields become variables of the script, which building a record sets.

const RECORDS = ["model", "columns", "example"];
/** Its presence is a flag too, so it stays a parameter. */
const STEP = "step";

/** For `example.ids` or `model.columns.sizes`, the record's name. */
function recordOf(node: AnyNode | null | undefined): string | undefined {
  if (node?.type !== "MemberExpression" || node.computed) return undefined;
  const name = nameOf(node.object) ?? memberName(node.object);
  return [...RECORDS, STEP].find((record) => record === name);
}

/** Turns `const { cells } = model`, and the uses of `cells`, back into `model.cells`. */
function expandCopies(code: string): string {
  const copies = new Map<AnyNode, string>();
  const written = nodesOf(code).flatMap(([node]) =>
    node.type === "AssignmentExpression" && recordOf(node.left) === "model"
      ? [memberName(node.left)]
      : [],
  );
  for (const [scope] of nodesOf(code)) {
    if (scope.type !== "FunctionDeclaration") continue;
    const nodes = nodesOf(scope);
    for (const [copy] of nodes) {
      if (copy.type !== "VariableDeclarator" || !copy.init || !recordOf(copy.init)) continue;
      const name = nameOf(copy.id);
      if (name !== memberName(copy.init) || written.includes(name)) continue;
      for (const [node, parent] of nodes) {
        if (nameOf(node) !== name || node === copy.id || isPropertyName(node, parent)) continue;
        copies.set(node, code.slice(copy.init.start, copy.init.end));
      }
    }
  }
  return rewrite(code, (node) => copies.get(node));
}

export function flatten(original: string): string {
  const code = expandCopies(original);
  const members = nodesOf(code)
    .map(([node]) => node)
    .filter(recordOf);
  const fieldsOf = (record: string): (string | undefined)[] =>
    members.filter((member) => recordOf(member) === record).map(memberName);
  const flat = rewrite(code, (node, _parent, text) => {
    if (recordOf(node)) return memberName(node) === "start" ? "(0)" : `$${memberName(node)}`;
    if (node.type === "MemberExpression" && nameOf(node.object) === "scores") return "$score";
    if (node.type !== "ObjectExpression") return undefined;
    const entries = node.properties.filter((entry) => entry.type === "Property");
    const keys = entries.map(({ key }) => nameOf(key));
    if (!RECORDS.some((record) => fieldsOf(record).every((field) => keys.includes(field))))
      return undefined;
    return `(${entries.map(({ key, value }) => `$${nameOf(key)} = ${text(value)}`)}, true)`;
  });
  const declared = declare(flat, [...new Set(flat.match(/\$[a-z]\w*/g))]);
  return [...RECORDS, "scores"].reduce(
    (rest, name) => dropParameter(rest, name, `var ${name};`),
    declared,
  );
}
