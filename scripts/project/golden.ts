import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import type { Engine } from "../../src/memory/blueprint.js";
import { load } from "../../targets/entries/index.js";
import { type Driver, smallModel } from "./forms.js";

export const GOLDEN = "test/project/golden";
const BUDGET_BYTES = 768;
export const SAVED_AFTER_STEPS = 200;
export const STEPS = 400;

export interface Golden {
  /** In base 64. */
  snapshot: string;
  /** The SHA-256 of what the snapshot saves after the rest of its stream. */
  continued: string;
}

export function goldenPath(method: string): string {
  return `${GOLDEN}/${method}.json`;
}

/** A method's golden snapshots, by the title of their form. */
export function readGolden(method: string): Record<string, Golden> {
  const path = goldenPath(method);
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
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
