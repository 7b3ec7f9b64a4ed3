import { fail, show } from "../errors.js";
import { ExampleBuilder } from "../features/builder.js";
import type { Example } from "../features/example.js";
import { hashText, NESTED, ROOT, scopeOf } from "../features/ids.js";
import { numericLabel } from "./libsvm.js";
import { decimalAt } from "./numbers.js";
import { endOfToken, type RowReader, startOfToken } from "./rows.js";

type Visit = (id: number, value: number, space: string, name: string) => void;

/** `name` or `name:value`. */
function splitToken(token: string): [string, number] {
  const colon = token.indexOf(":");
  if (colon < 0) return [token, 1];
  const value = decimalAt(token, colon + 1, token.length);
  if (Number.isNaN(value)) {
    fail("MALFORMED_INPUT", `${show(token)} has no number after its colon: give name:value`);
  }
  return [token.slice(0, colon), value];
}

function eachFeature(text: string, visit: Visit): void {
  for (const section of text.split("|").slice(1)) {
    let end = endOfToken(section, 0);
    const [space, scale] = splitToken(section.slice(0, end));
    const scope = space === "" ? ROOT : scopeOf(hashText(ROOT, space), NESTED);
    let at = startOfToken(section, end);
    for (; at < section.length; at = startOfToken(section, end)) {
      end = endOfToken(section, at);
      const [name, value] = splitToken(section.slice(at, end));
      if (name === "") fail("MALFORMED_INPUT", "a feature has no name: give name:value");
      visit(hashText(scope, name) >>> 0, value * scale, space, name);
    }
  }
}

/** The label and the importance, where they are given. */
function headOf(text: string): string[] {
  const bar = text.indexOf("|");
  if (bar < 0) fail("MALFORMED_INPUT", 'the line has no "|": give label | features');
  const tokens = text.slice(0, bar).trimStart().split(/\s+/);
  // What touches the bar is a tag, but for a number that stands alone.
  if (tokens.length > 1 || !/^[+-]?[\d.]+$/.test(tokens[0])) tokens.pop();
  if (tokens.at(-1)?.startsWith("'")) tokens.pop();
  if (tokens.length > 2) {
    fail("UNSUPPORTED", `${show(tokens[2])} follows the label and its importance: leave it out`);
  }
  return tokens;
}

/**
 * Vowpal Wabbit's `label [importance] ['tag]|namespace name:value`. A line has the features of the
 * record `{ namespace: { name: value } }`, or of `{ name: value }` outside a namespace.
 */
export class VwReader implements RowReader {
  label: number | undefined;
  weight = 1;
  private readonly builder = new ExampleBuilder();

  read(text: string): Example | undefined {
    this.builder.clear();
    if (text.startsWith("#")) return undefined;
    const [label, importance = "1"] = headOf(text);
    this.label = label === undefined ? undefined : numericLabel(label);
    this.weight = decimalAt(importance, 0, importance.length);
    if (Number.isNaN(this.weight)) {
      fail("MALFORMED_INPUT", `the importance is ${show(importance)}: give a number`);
    }
    eachFeature(text, (id, value, _space, name) => this.builder.add(id, value, name));
    return this.builder.finish();
  }

  labelOf(text: string): number | undefined {
    const [label] = headOf(text);
    return label === undefined ? undefined : numericLabel(label);
  }

  namesOf(text: string): Map<number, string> {
    const names = new Map<number, string>();
    eachFeature(text, (id, _value, space, name) =>
      names.set(id, space ? `${space}.${name}` : name),
    );
    return names;
  }
}
