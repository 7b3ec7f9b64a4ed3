import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import type { Engine } from "../../src/memory/blueprint.js";
import { load } from "../../targets/entries/index.js";
import { type Driver, smallModel } from "./forms.js";

/** The files here are a release's, and are never rewritten. */
export const RELEASED = "test/project/golden";
/** The forms that are new since, or whose bytes have changed. */
export const CURRENT = `${RELEASED}/current`;
const BUDGET_BYTES = 768;
export const SAVED_AFTER_STEPS = 200;
export const STEPS = 400;

export interface Golden {
  /** In base 64. */
  snapshot: string;
  /** The SHA-256 of what the snapshot saves after the rest of its stream. */
  continued: string;
  /** The same for the released snapshot of this form, if there is one. */
  releasedContinued?: string;
}

/** A method's golden snapshots, by the title of their form. */
export function readGolden(folder: string, method: string): Record<string, Golden> {
  const path = `${folder}/${method}.json`;
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
}

/** A form's snapshots, each with the checksum that it learns on to now. The last is what is made now. */
export function goldensOf(method: string, title: string): Golden[] {
  const [released, current] = [RELEASED, CURRENT].map(
    (folder) => readGolden(folder, method)[title],
  );
  const continued = current?.releasedContinued ?? released?.continued;
  return [released && { ...released, continued }, current].filter(Boolean);
}

/** The SHA-256 of all that a snapshot answers, to 12 digits. */
export function answersChecksum(driver: Driver, snapshot: string, engine?: Engine): string {
  const answers = driver.read(load(Buffer.from(snapshot, "base64"), { engine }));
  const rounded = (_key: string, value: unknown): unknown =>
    typeof value === "number" ? value.toPrecision(12) : value;
  return createHash("sha256").update(JSON.stringify(answers, rounded)).digest("hex");
}

export function continuedChecksum(driver: Driver, snapshot: string, engine?: Engine): string {
  const model = load(Buffer.from(snapshot, "base64"), { engine });
  driver.feed(model, SAVED_AFTER_STEPS, STEPS);
  return createHash("sha256").update(model.save()).digest("hex");
}

export function makeGolden(driver: Driver): Golden {
  const model = smallModel(driver, BUDGET_BYTES);
  driver.feed(model, 0, SAVED_AFTER_STEPS);
  const snapshot = Buffer.from(model.save()).toString("base64");
  return { snapshot, continued: continuedChecksum(driver, snapshot) };
}
