import { expect, test } from "vitest";
import {
  isFunction,
  isOfGlobal,
  isPropertyName,
  localsOf,
  memberName,
  nameOf,
  nodesOf,
  propertiesDefinedIn,
} from "../../../scripts/mcu/rewrite.js";
import { GLOBALS, MEMBERS } from "../../../scripts/mcu/vocabulary.js";
import { CONFORMANCE_SOURCE } from "../conformance.js";
import { bundleOf, METHODS } from "./bundles.js";

/** Their members on Node are more than a small engine has. */
const BUILT_IN = [[], Object(""), Object(0), Array, new Uint8Array(0), new ArrayBuffer(0)];

function declaredIn(scope) {
  const functions = scope.body.body.filter(({ type }) => type === "FunctionDeclaration");
  return ["arguments", ...localsOf(scope), ...functions.map(({ id }) => id.name)];
}

function runsCode(statement) {
  if (statement.type !== "VariableDeclaration") return statement.type !== "FunctionDeclaration";
  return nodesOf(statement).some(([node]) => node.type === "CallExpression");
}

/** Espruino does not hoist functions. */
function declaresLate(node, block, parents) {
  if (node.type !== "FunctionDeclaration" || block.type === "Program") return false;
  if (!isFunction(parents.get(block))) return true;
  return block.body.slice(0, block.body.indexOf(node)).some(runsCode);
}

/** What a script uses that one of the small engines lacks. Throws if it is not ES5. */
function faultsOf(script) {
  const parents = new Map(nodesOf(script));
  const nodes = [...parents.keys()];
  const scopes = new Map(nodes.filter(isFunction).map((scope) => [scope, declaredIn(scope)]));
  const isDeclared = (name, node) =>
    node && (scopes.get(node)?.includes(name) || isDeclared(name, parents.get(node)));
  const defined = propertiesDefinedIn(script);
  const isLacking = (member) =>
    !defined.has(member) && !MEMBERS.includes(member) && BUILT_IN.some((value) => member in value);
  return [...parents].flatMap(([node, parent]) => {
    const text = script.slice(node.start, node.end).slice(0, 40);
    const [name, member] = [nameOf(node), memberName(node)];
    const faulty =
      /^(Labeled|With|Switch)Statement$/.test(node.type) ||
      node.regex ||
      declaresLate(node, parent, parents) ||
      (typeof node.value === "number" && !Number.isInteger(node.value) && node.value !== 0.5) ||
      (member && isOfGlobal(node) && !GLOBALS[node.object.name].includes(member)) ||
      (member && !isOfGlobal(node) && isLacking(member)) ||
      (name &&
        !isPropertyName(node, parent) &&
        parent.id !== node &&
        parent.param !== node &&
        !Object.hasOwn(GLOBALS, name) &&
        !isDeclared(name, parent));
    return faulty ? [text] : [];
  });
}

test.each(METHODS)("the %s bundle uses only what every small engine has", (method) => {
  expect(faultsOf(bundleOf(method))).toEqual([]);
});

test.each([
  "new Map()",
  "new DataView(a)",
  "Math.fround(a)",
  "Math.sqrt(a)",
  "a.fill(0)",
  "a.BYTES_PER_ELEMENT",
  "a *= 0.3",
  "b: for (;;) a++",
  "b(); function b() {}",
  "b = 1",
])("the check finds `%s`", (code) => {
  expect(faultsOf(`(function (a) { ${code} })();`)).not.toEqual([]);
});

test("the check refuses later syntax, of which the conformance stream has none", () => {
  expect(() => faultsOf("let a = () => 1;")).toThrow(SyntaxError);
  expect(() => nodesOf(CONFORMANCE_SOURCE)).not.toThrow();
});
