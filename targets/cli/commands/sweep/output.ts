import { statSync } from "node:fs";
import { basename } from "node:path";
import { fail } from "../../../../src/errors.js";
import { print, printable, printJson } from "../../system/terminal.js";
import { requireWritable, saveAtomically } from "../common/saving.js";
import type { SweepFlags } from "./flags.js";

/** A result in each of its forms. Only those asked for are made, and load what they need. */
export interface Report {
  json: object;
  lines(): string[];
  csv(): Promise<string>;
  svg(): Promise<string>;
  html(title: string): Promise<string>;
}

export function requireSafeToWrite(path: string, dataPath: string): void {
  requireWritable(path);
  const [report, data] = [path, dataPath].map((each) => statSync(each, { throwIfNoEntry: false }));
  if (report && report.ino === data?.ino && report.dev === data.dev) {
    fail("IO_FAILED", `${path} is the data: give the report another name`);
  }
}

export async function deliver(report: Report, file: string, flags: SweepFlags): Promise<void> {
  const { html, svg, csv, json } = flags;
  // Files come first, because a reader of the output that leaves early ends the program.
  if (html)
    saveAtomically(html, await report.html(file === "-" ? "Standard input" : basename(file)));
  if (svg) saveAtomically(svg, await report.svg());
  if (json) return printJson(report.json);
  const lines = csv ? (await report.csv()).trimEnd().split("\n") : report.lines();
  return print(lines.map(printable).join("\n"));
}
