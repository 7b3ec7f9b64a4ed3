import { execFileSync, execSync } from "node:child_process";
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { commandsOf, examplesOf } from "./project/markdown.js";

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

function writeTable(path: string, rows: number): void {
  const lines = Array.from({ length: rows }, (_, row) => {
    const [shop, hour] = [(7 * row) % 30, row % 24];
    return `shop ${shop},${hour},${shop % 3 === 0 ? "yes" : "no"}\n`;
  });
  writeFileSync(path, `shop,hour,label\n${lines.join("")}`);
}

/** Runs each of the README's examples and commands in a project. Returns what each printed. */
export function followReadme(project: string): string[] {
  const readme = readFileSync(new URL("../README.md", import.meta.url), "utf8");
  writeTable(join(project, "data.csv"), 600);
  writeTable(join(project, "more.csv"), 3);
  // Offline, so that npx cannot fetch what the installation lacks.
  const env = { ...process.env, npm_config_offline: "true" };
  const run = (command: string): string =>
    execSync(command, { cwd: project, env, encoding: "utf8", stdio: "pipe" });
  const printed = examplesOf(readme).map(({ code }) => {
    writeFileSync(join(project, "example.js"), code);
    return run("node example.js");
  });
  return [...printed, ...commandsOf(readme).map(run)];
}
