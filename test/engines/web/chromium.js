import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { testNeeding } from "../../support/checks.js";

const CHROMIUM =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find((path) => existsSync(path));
const FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];

const present = CHROMIUM && existsSync(new URL("../node_modules/playwright-core", import.meta.url));

export function testInChromium(name, body) {
  return testNeeding(present, "chromium, and npm ci in test/engines", name, body);
}

export function launchChromium() {
  const { chromium } = createRequire(import.meta.url)("playwright-core");
  return chromium.launch({ executablePath: CHROMIUM, args: FLAGS });
}
