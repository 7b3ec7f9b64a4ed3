import { countText } from "../../figures.js";
import type { SweepResult } from "../result.js";
import { commandForSmallest, type TrainOptions } from "./command.js";
import { headings, linesOf } from "./table.js";
import { cautions, findings, recoveryNotes, SPREAD_NOTE, scope } from "./wording.js";

// Reports as lines of plain text, for a terminal.

const COLUMNS = 80;
const GAP = "  ";

/** The pieces, with spaces between them, in lines of at most `width` unless one piece is longer. */
function filled(pieces: string[], width: number): string[] {
  const lines: string[] = [];
  for (const piece of pieces) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + 1 + piece.length <= width) lines[last] += ` ${piece}`;
    else lines.push(piece);
  }
  return lines;
}

export function wrapped(sentences: string[]): string[] {
  return sentences.flatMap((sentence) => filled(sentence.split(" "), COLUMNS));
}

/** A shell reads the lines as one command. */
export function commandLines(purpose: string, pieces: string[]): string[] {
  const continuation = " \\";
  const lines = filled(pieces, COLUMNS - GAP.length - continuation.length);
  return [
    purpose,
    ...lines.map((line, i) => GAP + line + (i < lines.length - 1 ? continuation : "")),
  ];
}

/**
 * Figures line up on the right, and a refusal runs across their columns. A name that leaves them no
 * room stands on a line of its own.
 */
export function tableLines(lines: { cells: string[]; refusal?: string }[]): string[] {
  const widthOf = (i: number): number => Math.max(...lines.map((l) => l.cells[i]?.length ?? 0));
  const [nameWidth, ...widths] = lines[0].cells.map((_, i) => widthOf(i));
  const room = Math.min(
    nameWidth,
    widths.reduce((left, width) => left - GAP.length - width, COLUMNS),
  );
  return lines.flatMap(({ cells: [name, ...figures], refusal }, index) => {
    const fits = name.length <= room;
    const padded = figures.map((figure, i) => figure.padStart(widths[i]));
    const start = [(fits ? name : "").padEnd(room), ...padded, ""].join(GAP);
    const [first = "", ...rest] = filled(refusal?.split(" ") ?? [], COLUMNS - start.length);
    const above = fits || name === lines[index - 1]?.cells[0] ? [] : [name];
    const below = rest.map((line) => " ".repeat(start.length) + line);
    return [...above, (start + first).trimEnd(), ...below];
  });
}

export function sweepLines(result: SweepResult, train: TrainOptions): string[] {
  const recovery = `Recovery is the error of the ${countText(result.recoveryTop)} heaviest weights against the same learner unbounded: 1 is perfect.`;
  const answers = findings(result).map(
    (each) => `${each.question}: ${each.headline} ${each.detail}`,
  );
  const command = commandForSmallest(result, train);
  return [
    ...tableLines([{ cells: headings(result) }, ...linesOf(result)]),
    "",
    ...wrapped([`${scope(result)}. ${SPREAD_NOTE}`, recovery, ...recoveryNotes(result)]),
    "",
    ...wrapped([...answers.reverse(), ...cautions(result)]),
    ...(command ? commandLines("To make it:", command) : []),
  ];
}
