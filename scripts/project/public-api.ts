import { execFileSync } from "node:child_process";
import { basename } from "node:path";
import type { Library } from "../../src/models/library.js";
import { entries } from "../bundle.js";
import { reachableDeclarations } from "./declarations.js";
import { exportedNames, filesUnder, readModules, walk } from "./modules.js";

export const PUBLIC_API = "test/project/public-api.txt";

const importPathOf = (entry: string): string =>
  entry === "index" ? "kilolearn" : `kilolearn/${entry}`;

async function exportsAndTypes(): Promise<Record<string, string[]>> {
  const modules = readModules(["dist/types"]);
  const typesOf = (entry: string): string => `dist/types/targets/entries/${entry}.d.ts`;
  const names = Object.keys(entries());
  const lines: string[] = [];
  for (const entry of names) {
    const values = Object.keys(await import(importPathOf(entry))).sort();
    const types = exportedNames(modules, typesOf(entry)).filter((name) => !values.includes(name));
    lines.push(importPathOf(entry), `  values: ${values.join(" ")}`, `  types: ${types.join(" ")}`);
  }
  lines.push(...filesUnder("dist/mcu").map((path) => `kilolearn/mcu/${basename(path)}`));
  return {
    "Import paths": lines,
    Declarations: reachableDeclarations(modules, names.map(typesOf)),
  };
}

async function methodsWithDefaults(): Promise<string[]> {
  const { methods }: Library = await import(importPathOf("index"));
  return methods().flatMap(({ method, tasks, options }) => [
    `${method}: ${tasks.join(", ") || "its own calls"}`,
    ...Object.entries(options).map(([name, value]) => `  ${name} = ${value}`),
  ]);
}

/** The terms that the help lists under a heading, each without its description. */
function termsOf(help: string, heading: string): string[] {
  const section = help.split(`\n${heading}:\n`)[1]?.split("\n\n")[0] ?? "";
  return [...section.matchAll(/^ {2}(\S.*?)(?: {2}|$)/gm)].map((match) => match[1]);
}

/** Under whatever heading they are grouped. */
function flagsOf(help: string): string[] {
  return [...help.matchAll(/^ {2}(-\S.*?)(?: {2}|$)/gm)].map((match) => match[1]);
}

function commandsWithFlags(words: string[] = []): string[] {
  const help = execFileSync(process.execPath, ["dist/cli.js", ...words, "--help"]).toString();
  const commands = termsOf(help, "Commands").map((term) => term.split(/[ |]/)[0]);
  return [
    help.split("\n")[0].replace("Usage: ", ""),
    ...flagsOf(help).map((flag) => `  ${flag}`),
    ...commands.flatMap((name) => (name === "help" ? [] : commandsWithFlags([...words, name]))),
  ];
}

/** The service names its routes when it refuses a path, and their verbs when it refuses a verb. */
async function routes(): Promise<string[]> {
  const { modelService } = await import(importPathOf("cloudflare"));
  const service = modelService().worker;
  const ask = (path: string): Promise<Response> => {
    const init = { method: "PATCH", headers: { Authorization: "Bearer token" } };
    return service.fetch(new Request(`http://localhost${path}`, init), {
      KILOLEARN_TOKEN: "token",
    });
  };
  const paths = (await (await ask("/")).text()).match(/\/models\/<key>[/\w-]*/g);
  if (!paths) throw new Error("the service did not name its routes");
  return Promise.all(paths.map(async (p) => `${(await ask(p)).headers.get("Allow")} ${p}`));
}

/** Every text in the form of a code that a type of the library or its adapters allows. */
function errorCodes(): string[] {
  const codes = new Set<string>();
  for (const { body } of readModules(["src", "targets"]).values()) {
    walk(body, ({ type, literal }) => {
      if (type === "TsLiteralType" && /^[A-Z_]{7,}$/.test(literal.value)) codes.add(literal.value);
    });
  }
  return [...codes].sort();
}

/** All that the built package promises to keep, as text whose differences are easy to read. */
export async function publicApi(): Promise<string> {
  const sections = {
    ...(await exportsAndTypes()),
    Methods: await methodsWithDefaults(),
    Commands: commandsWithFlags(),
    Routes: await routes(),
    "Error codes": errorCodes(),
  };
  return Object.entries(sections)
    .map(([title, lines]) => `# ${title}\n\n${lines.join("\n")}\n`)
    .join("\n");
}
