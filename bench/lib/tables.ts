import { type Input, type Label, sparse, text } from "kilolearn";
import { type Rows, readLines, rowOf } from "./data.js";

export interface Labelled {
  x: Input;
  y: Label;
}

export interface TableShape {
  /** The label's position, counted from the end if negative. */
  label: number;
  header: boolean;
  ignored?: number[];
}

/** A CSV file without quotes as records, whose fields are numbers where they look like one. */
export function readTable(name: string, { label, header, ignored = [] }: TableShape): Labelled[] {
  return readLines(`files/${name}.csv`)
    .slice(header ? 1 : 0)
    .map((line) => {
      const cells = line.split(",").map((cell) => cell.trim());
      const y = cells.splice(label, 1)[0].replace(/\.$/, "");
      const fields = cells.flatMap((cell, i) =>
        cell === "?" || ignored.includes(i)
          ? []
          : [[`c${i}`, Number.isNaN(Number(cell)) ? cell : Number(cell)]],
      );
      return { x: Object.fromEntries(fields), y };
    });
}

export function readMessages(): { message: string; spam: boolean }[] {
  return readLines("files/sms-spam.tsv").map((line) => ({
    message: line.slice(line.indexOf("\t") + 1),
    spam: line.startsWith("spam"),
  }));
}

export function readMessagesAsText(): Labelled[] {
  return readMessages().map(({ message, spam }) => ({ x: text(message), y: spam }));
}

export function asLabelled(rows: Rows): Labelled[] {
  return rows.labels.map((y, i) => ({ x: sparse(...rowOf(rows, i)), y }));
}

export function classesOf(examples: Labelled[]): Label[] {
  return [...new Set(examples.map(({ y }) => y))].sort();
}

interface Predicts {
  predict(x: Input): Label;
  learn(x: Input, y: Label): void;
}

/** Whether each example was got wrong just before it was learned. */
export function mistakesOnline(model: Predicts, examples: Labelled[]): number[] {
  return examples.map(({ x, y }) => {
    const wrong = model.predict(x) !== y;
    model.learn(x, y);
    return Number(wrong);
  });
}

export function testError(model: Predicts, examples: Labelled[]): number {
  return examples.filter(({ x, y }) => model.predict(x) !== y).length / examples.length;
}
