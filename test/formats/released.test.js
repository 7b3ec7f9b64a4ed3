import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratch } from "../cli/support.js";
import { FILES } from "./released/files.js";

// Models that the first release trained on these files, with the first lines that it predicted.
const released = JSON.parse(readFileSync("test/formats/released/models.json", "utf8"));
const { write, run } = scratch();

test.each(Object.keys(FILES))("a released model reads %s as it did", (name) => {
  const { snapshot, answers } = released[name];
  write("old.model", Buffer.from(snapshot, "base64"));
  write(name, FILES[name].content);
  const { stdout, stderr } = run(`predict old.model ${name}`);
  expect(stdout.split("\n").slice(0, answers.length), stderr).toEqual(answers);
});
