import * as built from "kilolearn";
import { expect, test } from "vitest";
import { classifier, sparse, text } from "../../targets/entries/packed.ts";
import { expectSameBytes, refusal } from "../support/checks.js";

test("declared fields are read as a file's cells are", () => {
  const learned = (record) => {
    const model = classifier({ fields: { city: "category", paid: "category", "*": "number" } });
    model.learn(record, true);
    return model.save();
  };
  expectSameBytes(
    learned({ city: " Zu\u0308rich ", paid: "TRUE", age: " 39", height: "NA" }),
    learned({ city: "Z\u00fcrich", paid: true, age: 39 }),
  );
});

test("input from another copy of the library is refused, not learned as a record", () => {
  for (const input of [sparse([1]), text("a b"), { note: text("a b") }]) {
    expect(refusal(() => built.classifier().learn(input, true)).code).toBe("INVALID_EXAMPLE");
  }
});
