import { fail, KilolearnError, show } from "../../src/errors.js";
import type { Input } from "../../src/features/input.js";
import { sparse } from "../../src/features/sparse.js";
import { text } from "../../src/features/text.js";
import { EXAMPLES_MAX } from "./limits.js";
import { applyTypes } from "./value-types.js";

/** The members of an example or a question. The model checks their values, so they pass for any type. */
export type Sent = Record<string, never>;

/** The members from which `inputOf` reads. */
export const INPUT_MEMBERS = ["input", "textFields", "ids", "values"];

function isObject(value: unknown): value is Sent {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function parse(body: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(body));
  } catch (_notJson) {
    return fail("MALFORMED_INPUT", "the body is not JSON in UTF-8: send an object");
  }
}

function requireMembers(value: unknown, what: string, known: string[]): asserts value is Sent {
  if (!isObject(value)) fail("MALFORMED_INPUT", `${what} is ${show(value)}: give an object`);
  for (const name of Object.keys(value)) {
    if (!known.includes(name)) {
      fail("MALFORMED_INPUT", `${what} has no member ${show(name)}: it takes ${known.join(", ")}`);
    }
  }
}

function withTextFields(input: unknown, textFields: unknown): Input {
  const names = Array.isArray(textFields) && textFields.every((name) => typeof name === "string");
  if (!names || !isObject(input)) {
    fail("MALFORMED_INPUT", "textFields needs an object as input: list the names of its fields");
  }
  const asText = new Set(textFields);
  return Object.fromEntries(
    Object.entries(input).map(([name, value]) => [
      name,
      asText.has(name) && value !== null ? text(value) : value,
    ]),
  );
}

export function inputOf({ input, textFields, ids, values }: Sent): Input {
  if (input === undefined && textFields === undefined && ids !== undefined) {
    return sparse(ids, values);
  }
  if (input === undefined || ids !== undefined || values !== undefined) {
    fail("MALFORMED_INPUT", "an example has one form: give either input, or ids and values");
  }
  return textFields === undefined ? input : withTextFields(input, textFields);
}

function readMembers(sent: unknown, what: string, members: string[]): Sent {
  requireMembers(sent, what, [...members, "types"]);
  applyTypes(sent);
  return sent;
}

/** A body that may have these members, and cannot be a batch. */
export function readBody(body: Uint8Array, members: string[]): Sent {
  return readMembers(parse(body), "the body", members);
}

/** Visits a body's example, or each of its batch. The results come in the same form. */
export function mapExamples<Result>(
  body: Uint8Array,
  members: string[],
  visit: (example: Sent) => Result,
): Result | Result[] {
  const visitOne = (example: unknown): Result => visit(readMembers(example, "an example", members));
  const sent = parse(body);
  if (!isObject(sent) || sent.examples === undefined) return visitOne(sent);
  requireMembers(sent, "a batch", ["examples"]);
  const examples: unknown = sent.examples;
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
      return visitOne(example);
    } catch (error) {
      if (error instanceof KilolearnError) fail(error.code, `examples[${index}]: ${error.message}`);
      throw error;
    }
  });
}
