import { fail, KilolearnError, show } from "../../src/errors.js";
import type { Input } from "../../src/features/input.js";
import { sparse } from "../../src/features/sparse.js";
import { text } from "../../src/features/text.js";
import type { Label } from "../../src/models/labels.js";
import { EXAMPLES_MAX } from "./limits.js";

/** The label and the weight are as the client sent them: the model checks those. */
export interface SentExample {
  input: Input;
  label: Label;
  weight: number | undefined;
}

type Json = Record<string, unknown>;

const EXAMPLE_MEMBERS = ["input", "textFields", "ids", "values", "label", "weight"];

function isObject(value: unknown): value is Json {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function parse(body: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(body));
  } catch (_notJson) {
    return fail("MALFORMED_INPUT", 'the body is not JSON in UTF-8: send { "input": ... }');
  }
}

function requireMembers(value: unknown, what: string, known: string[]): asserts value is Json {
  if (!isObject(value)) fail("MALFORMED_INPUT", `${what} is ${show(value)}: give an object`);
  for (const name of Object.keys(value)) {
    if (!known.includes(name)) {
      fail("MALFORMED_INPUT", `${what} has no member ${show(name)}: it takes ${known.join(", ")}`);
    }
  }
}

function withTextFields(input: unknown, textFields: unknown): unknown {
  const names = Array.isArray(textFields) && textFields.every((name) => typeof name === "string");
  if (!names || !isObject(input)) {
    fail("MALFORMED_INPUT", "textFields needs an object as input: list the names of its fields");
  }
  const asText = new Set(textFields);
  return Object.fromEntries(
    Object.entries(input).map(([name, value]) => [
      name,
      asText.has(name) && value !== null ? text(value as string) : value,
    ]),
  );
}

function inputOf({ input, textFields, ids, values }: Json): Input {
  if (input === undefined && textFields === undefined && ids !== undefined) {
    return sparse(ids as number[], values as number[] | undefined);
  }
  if (input === undefined || ids !== undefined || values !== undefined) {
    fail("MALFORMED_INPUT", "an example has one form: give either input, or ids and values");
  }
  return (textFields === undefined ? input : withTextFields(input, textFields)) as Input;
}

function readExample(sent: unknown): SentExample {
  requireMembers(sent, "an example", EXAMPLE_MEMBERS);
  return { input: inputOf(sent), label: sent.label as Label, weight: sent.weight as number };
}

/** Visits a body's example, or each of its batch. The results come in the same form. */
export function mapExamples<Result>(
  body: Uint8Array,
  visit: (example: SentExample) => Result,
): Result | Result[] {
  const sent = parse(body);
  if (!isObject(sent) || sent.examples === undefined) return visit(readExample(sent));
  requireMembers(sent, "a batch", ["examples"]);
  const { examples } = sent;
  if (!Array.isArray(examples) || examples.length === 0) {
    fail("MALFORMED_INPUT", `examples is ${show(examples)}: give an array of at least one`);
  }
  if (examples.length > EXAMPLES_MAX) {
    fail(
      "LIMIT_EXCEEDED",
      `the batch has ${examples.length} examples: the most is ${EXAMPLES_MAX}`,
    );
  }
  return examples.map((example, index) => {
    try {
      return visit(readExample(example));
    } catch (error) {
      if (error instanceof KilolearnError) fail(error.code, `examples[${index}]: ${error.message}`);
      throw error;
    }
  });
}
