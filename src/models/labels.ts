import { fail, show } from "../errors.js";
import { decodeJson, encodeText } from "../structures/utf8.js";

export type Label = boolean | number | string;

/** What may be passed as a label to a classifier of these classes. */
type Accepted<Class extends Label> = Class | (Class extends boolean ? -1 | 0 | 1 : never);

/** Refuses a label whose type rules out every class. One as wide as `string` may still be right. */
export type LabelFor<Class extends Label, Given extends Label> =
  Class | ([Given & Accepted<Class>] extends [never] ? never : Given | Label);

export interface LabelOptions {
  /** Names two or more classes. Of two, the second is the positive one. */
  classes?: readonly Label[];
  /** Lets classes appear as the stream goes on, up to this many in all. */
  classesMax?: number;
  /** Room for the names of classes yet to appear. 16 bytes for each by default. */
  labelBytes?: number;
}

const BYTES_PER_UNSEEN_CLASS = 16;

function isLabel(value: unknown): value is Label {
  return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}

function areClasses(list: unknown): list is Label[] {
  return Array.isArray(list) && [...list].every(isLabel) && new Set(list).size === list.length;
}

export function areLabelsConsistent(bytes: Uint8Array, classesMax: number): boolean {
  const classes = decodeJson(bytes);
  return areClasses(classes) && classes.length <= classesMax;
}

function encodeClasses(classes: readonly Label[]): number[] {
  return encodeText(JSON.stringify(classes));
}

/** What a classifier's options ask of its layout. `classesMax` is 0 for two fixed classes. */
export function planLabels(options: LabelOptions): {
  classesMax: number;
  labelBytes: number;
  bytes: number[];
} {
  const { classes = [], classesMax } = options;
  if (options.classes === undefined && classesMax === undefined) {
    return { classesMax: 0, labelBytes: 0, bytes: [] };
  }
  if (!areClasses(classes) || (classesMax === undefined && classes.length < 2)) {
    fail("INVALID_OPTION", "classes must list two or more different strings, numbers or booleans");
  }
  const most = classesMax ?? classes.length;
  if (!Number.isInteger(most) || most < Math.max(2, classes.length)) {
    const least = Math.max(2, classes.length);
    fail("INVALID_OPTION", `classesMax is ${show(most)}: give a whole number of at least ${least}`);
  }
  const bytes = encodeClasses(classes);
  const room = options.labelBytes ?? (most - classes.length) * BYTES_PER_UNSEEN_CLASS;
  if (!Number.isInteger(room) || room < 0) {
    fail("INVALID_OPTION", `labelBytes is ${show(room)}: give a whole number of bytes`);
  }
  return { classesMax: most === 2 ? 0 : most, labelBytes: bytes.length + room, bytes };
}

/** Maps labels to class indexes. New classes are pending until `commit`, so a refusal keeps none. */
export class Labels {
  readonly classes: Label[];
  readonly #bytes: Uint8Array | undefined;
  readonly #classesMax: number;
  #committed: number;

  constructor(bytes: Uint8Array | undefined, classesMax: number) {
    this.classes = bytes ? (decodeJson(bytes) as Label[]) : [false, true];
    this.#bytes = bytes;
    this.#classesMax = classesMax;
    this.#committed = this.classes.length;
  }

  /** The index that a label has, or that it would get as a new class. */
  indexOf(label: unknown): number {
    if (!this.#bytes) {
      if (label === true || label === 1) return 1;
      if (label === false || label === 0 || label === -1) return 0;
      fail(
        "INVALID_LABEL",
        `the label ${show(label)} is not true/false, 1/0 or +1/-1: name other labels with the classes option`,
      );
    }
    const index = this.classes.indexOf(label as Label);
    if (index >= 0) return index;
    this.#requireRoomFor(label, this.#bytes.length);
    return this.classes.length;
  }

  admit(label: unknown): number {
    const index = this.indexOf(label);
    // JSON has no negative zero.
    if (index === this.classes.length) this.classes.push(label === 0 ? 0 : (label as Label));
    return index;
  }

  commit(bytes: Uint8Array | undefined): void {
    if (this.classes.length === this.#committed) return;
    bytes?.fill(0).set(encodeClasses(this.classes));
    this.#committed = this.classes.length;
  }

  rollBack(): void {
    if (this.classes.length > this.#committed) this.classes.length = this.#committed;
  }

  #requireRoomFor(label: unknown, roomBytes: number): void {
    if (!isLabel(label)) {
      fail("INVALID_LABEL", `the label is ${show(label)}: give a string, number or boolean`);
    }
    if (this.classes.length === this.#classesMax) {
      const known = this.classes.slice(0, 12).map(show).join(", ");
      fail(
        "INVALID_LABEL",
        `the label ${show(label)} is none of the ${this.#classesMax} classes (${known}): list it in classes, or raise classesMax`,
      );
    }
    if (encodeClasses([...this.classes, label]).length > roomBytes) {
      fail("LIMIT_EXCEEDED", `there is no room for the label ${show(label)}: raise labelBytes`);
    }
  }
}
