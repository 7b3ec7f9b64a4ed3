import { fail, show } from "../errors.js";
import { ExampleBuilder } from "../features/builder.js";
import { isMissing } from "../features/cells.js";
import type { Example } from "../features/example.js";
import { CATEGORY, hashText, NESTED, ROOT, scopeOf } from "../features/ids.js";
import { NUMERIC_CELLS, numberIn } from "./libsvm.js";
import { decimalAt } from "./numbers.js";
import { endOfToken, type RowReader, startOfToken } from "./rows.js";

type Visit = (id: number, value: number, space: string, name: string) => void;

/** The feature that stands for a line's base. No name on a line can hold a bar. */
const BASE_NAME = "|base";
const LIKE_A_NUMBER = /^([+-]?([.\d]|inf(inity)?$)|$)/i;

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

/** What follows the colon, unless it is a number or a slip in writing one. */
function wordAfterColon(token: string): string | undefined {
  const colon = token.indexOf(":");
  const first = token.charCodeAt(colon + 1);
  if (colon <= 0 || (first >= 48 && first <= 57)) return undefined;
  const word = token.slice(colon + 1);
  return LIKE_A_NUMBER.test(word) ? undefined : word;
}

function eachFeature(text: string, visit: Visit): void {
  for (const section of text.split("|").slice(1)) {
    let end = endOfToken(section, 0);
    const [space, scale] = splitToken(section.slice(0, end));
    const scope = space === "" ? ROOT : scopeOf(hashText(ROOT, space), NESTED);
    let unnamed = 0;
    let at = startOfToken(section, end);
    for (; at < section.length; at = startOfToken(section, end)) {
      end = endOfToken(section, at);
      const token = section.slice(at, end);
      const word = wordAfterColon(token);
      if (word === undefined) {
        const [written, value] = splitToken(token);
        const name = written || String(unnamed++);
        visit(hashText(scope, name) >>> 0, value * scale, space, name);
      } else if (!isMissing(word)) {
        const name = token.slice(0, -word.length - 1);
        const id = hashText(scopeOf(hashText(scope, name), CATEGORY), word);
        visit(id >>> 0, scale, space, `${name}=${word}`);
      }
    }
  }
}

/** What comes before a tab is no part of the example, if a label follows that tab alone. */
function withoutPreamble(head: string): string {
  const tab = head.indexOf("\t");
  if (tab < 0) return head;
  const rest = head.slice(tab + 1);
  const startsWithLabel = /^\s*([+-]?[\d.]\S*|true|false)\s/i.test(head);
  return !startsWithLabel || /^ *[+-]?[\d.]+ [^\t]*$/.test(rest) ? rest : head;
}

/** The label, the importance and the base, where they are given. */
function headOf(text: string): string[] {
  const bar = text.indexOf("|");
  if (bar < 0) fail("MALFORMED_INPUT", 'the line has no "|": give label | features');
  const tokens = withoutPreamble(text.slice(0, bar)).trimStart().split(/\s+/);
  // What touches the bar is a tag, but for a number that stands alone.
  if (tokens.length > 1 || !/^[+-]?[\d.]+$/.test(tokens[0])) tokens.pop();
  if (tokens.at(-1)?.startsWith("'")) tokens.pop();
  if (tokens.length > 3) {
    fail("UNSUPPORTED", `${show(tokens[3])} follows the label, importance and base: leave it out`);
  }
  return tokens;
}

/**
 * Vowpal Wabbit's `label [importance [base]] ['tag]|namespace name:value`. A line has the features of the
 * record `{ namespace: { name: value } }`, or of `{ name: value }` outside a namespace.
 * runtime/kernels/lines/vw.ts reads the usual lines faster.
 */
export class VwReader implements RowReader {
  label: unknown;
  weight = 1;
  private readonly builder = new ExampleBuilder();

  read(text: string): Example | undefined {
    this.builder.clear();
    if (text.startsWith("#")) return undefined;
    const [label = "", importance = "", base] = headOf(text);
    this.label = NUMERIC_CELLS.labelIn(label);
    this.weight = NUMERIC_CELLS.weightIn(importance);
    if (base) this.builder.add(hashText(ROOT, BASE_NAME), numberIn(base, "base"), BASE_NAME);
    eachFeature(text, (id, value, _space, name) => this.builder.add(id, value, name));
    return this.builder.finish();
  }

  labelOf(text: string): unknown {
    const [label = ""] = headOf(text);
    return NUMERIC_CELLS.labelIn(label);
  }

  namesOf(text: string): Map<number, string> {
    const names = new Map([[hashText(ROOT, BASE_NAME) >>> 0, BASE_NAME]]);
    eachFeature(text, (id, _value, space, name) =>
      names.set(id, space ? `${space}.${name}` : name),
    );
    return names;
  }
}
