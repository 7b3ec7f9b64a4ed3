import { execFileSync } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

/** Makes a project outside the checkout, installs a tarball or a git URL in it, and returns it. */
export function installElsewhere(specifier: string): string {
  const project = mkdtempSync(join(tmpdir(), "kilolearn-installed-"));
  writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
  const flags = ["--prefer-offline", "--no-audit", "--no-fund"];
  execFileSync("npm", ["install", ...flags, specifier], { cwd: project });
  return project;
}

/** What the installed command reports of one pass over a real stream in the `data` folder. */
export function trainInstalled(project: string, data: string): Record<string, unknown> {
  const file = resolve(data, "streams/reuters-acq.libsvm.gz");
  const printed = execFileSync(
    join(project, "node_modules/.bin/kilolearn"),
    ["train", file, "--budget", "8KiB", "--json"],
    { cwd: project, encoding: "utf8" },
  );
  return JSON.parse(printed);
}
