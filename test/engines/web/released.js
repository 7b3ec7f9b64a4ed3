import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect } from "vitest";
import { load } from "../../../dist/index.js";
import { expectSameBytes } from "../../support/checks.js";
import { answered, client, ONE, refused } from "./client.js";

// The files that the first release's two examples left after two updates, and what they answered.
// They are never to be rewritten.
const released = JSON.parse(
  readFileSync(new URL("released-records.json", import.meta.url), "utf8"),
);

export function writeReleasedFiles(platform, folder) {
  for (const [path, zipped] of Object.entries(released.files[platform])) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), gunzipSync(Buffer.from(zipped, "base64")));
  }
}

export async function expectReleasedRecord(server) {
  const key = client(server, released.key);
  const snapshot = await key.snapshot();
  expect({
    predict: await answered(key.predict(released.question)),
    top: await answered(key.get("/top?count=3")),
    describe: await answered(key.get()),
    exportSha256: createHash("sha256").update(snapshot).digest("hex"),
  }).toEqual(released.answers);
  const expectIdsKnown = async (examples) => {
    for (const [id, example] of released.updates) {
      expect(await answered(key.learn(example, id))).toEqual({ examples, duplicate: true });
      await refused(key.learn(ONE, id), 422, "REQUEST_ID_REUSED");
    }
  };
  await expectIdsKnown(2);

  await answered(key.learn(ONE, "new"));
  const model = load(snapshot);
  model.learn(ONE.input, ONE.label);
  expectSameBytes(await key.snapshot(), model.save());
  await expectIdsKnown(3);
  await answered(key.import(snapshot));
  await expectIdsKnown(2);
}
