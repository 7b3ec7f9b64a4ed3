import { fail, show } from "../errors.js";
import { BYTES_PER_UNSEEN_CLASS } from "../memory/layout.js";
import type { Store } from "../memory/store.js";
import { decodeJson, encodeText } from "../structures/utf8.js";

// The microcontroller scripts run this file too, so it keeps to what their engines have.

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

export function isLabel(value: unknown): value is Label {
  if (typeof value === "number") return value - value === 0;
  return typeof value === "string" || typeof value === "boolean";
}

function areClasses(list: unknown): list is Label[] {
  if (!Array.isArray(list)) return false;
  const seen: Record<string, boolean> = {};
  for (let i = 0; i < list.length; i++) {
    const key = isLabel(list[i]) && typeof list[i] + list[i];
    if (!key || seen[key]) return false;
    seen[key] = true;
  }
  return true;
}

export function areLabelsConsistent(bytes: Uint8Array, classesMax: number): boolean {
  const classes = decodeJson(bytes);
  return areClasses(classes) && classes.length <= classesMax;
}

function encodeClasses(classes: readonly Label[]): number[] {
  return encodeText(JSON.stringify(classes));
}

function isWhole(value: unknown, least: number): boolean {
  return typeof value === "number" && value >= least && value % 1 === 0;
}

/** What a classifier's options ask of its layout. `classesMax` is 0 for two fixed classes. */
export interface LabelPlan {
  classesMax: number;
  labelBytes: number;
  bytes: ArrayLike<number>;
}

export function planLabels(options: LabelOptions): LabelPlan {
  const { classes = [], classesMax } = options;
  if (options.classes === undefined && classesMax === undefined) {
    return { classesMax: 0, labelBytes: 0, bytes: [] };
  }
  if (!areClasses(classes) || (classesMax === undefined && classes.length < 2)) {
    fail("INVALID_OPTION", "classes must list two or more different strings, numbers or booleans");
  }
  const most = classesMax ?? classes.length;
  const least = Math.max(2, classes.length);
  if (!isWhole(most, least)) {
    fail("INVALID_OPTION", `classesMax is ${show(most)}: give a whole number of at least ${least}`);
  }
  const bytes = encodeClasses(classes);
  const room = options.labelBytes ?? (most - classes.length) * BYTES_PER_UNSEEN_CLASS;
  if (!isWhole(room, 0)) {
    fail("INVALID_OPTION", `labelBytes is ${show(room)}: give a whole number of bytes`);
  }
  return { classesMax: most === 2 ? 0 : most, labelBytes: bytes.length + room, bytes };
}

/** A personal part has its base's classes. Where those are named, it may ask for room for more. */
export function inheritLabels(
  base: LabelPlan,
  classes: Label[] | undefined,
  options: LabelOptions,
): LabelPlan {
  const adds = base.labelBytes > 0 && (options.classesMax as number) >= (base.classesMax || 2);
  if (
    (options.classes !== undefined &&
      JSON.stringify(options.classes) !== JSON.stringify(classes)) ||
    (!adds && (options.classesMax !== undefined || options.labelBytes !== undefined))
  ) {
    fail(
      "INVALID_OPTION",
      "a personal model has the classes of its base: leave them out, or raise classesMax to add to named ones",
    );
  }
  if (!adds) return base;
  return planLabels({ classes, classesMax: options.classesMax, labelBytes: options.labelBytes });
}

export function labelsOfBase(base: Store, options: LabelOptions): LabelPlan {
  const { classesMax, labelBytes } = base.settings;
  const plan = { classesMax, labelBytes, bytes: base.parts.labels || [] };
  return inheritLabels(plan, labelsOf(base).classes, options);
}

/** A classifier's. */
export function labelsOf({ parts, settings }: Store): Labels {
  return new Labels(parts.labels as Uint8Array | undefined, settings.classesMax || 2);
}

/** Maps labels to class indexes. New classes are pending until `commit`, so a refusal keeps none. */
export class Labels {
  readonly classes: Label[];
  private readonly bytes: Uint8Array | undefined;
  private readonly classesMax: number;
  private committed: number;

  constructor(bytes: Uint8Array | undefined, classesMax: number) {
    this.classes = bytes ? (decodeJson(bytes) as Label[]) : [false, true];
    this.bytes = bytes;
    this.classesMax = classesMax;
    this.committed = this.classes.length;
  }

  /** The index that a label has, or that it would get as a new class. */
  indexOf(label: unknown): number {
    if (!this.bytes) {
      if (label === true || label === 1) return 1;
      if (label === false || label === 0 || label === -1) return 0;
      fail(
        "INVALID_LABEL",
        `the label ${show(label)} is not true/false, 1/0 or +1/-1: name other labels with the classes option`,
      );
    }
    const index = this.classes.indexOf(label as Label);
    if (index >= 0) return index;
    this.requireRoomFor(label, this.bytes.length);
    return this.classes.length;
  }

  admit(label: unknown): number {
    const index = this.indexOf(label);
    // JSON has no negative zero.
    if (index === this.classes.length) this.classes.push(label === 0 ? 0 : (label as Label));
    return index;
  }

  commit(bytes: Uint8Array | undefined): void {
    if (!bytes || this.classes.length === this.committed) return;
    const encoded = encodeClasses(this.classes);
    for (let i = 0; i < bytes.length; i++) bytes[i] = i < encoded.length ? encoded[i] : 0;
    this.committed = this.classes.length;
  }

  rollBack(): void {
    if (this.classes.length > this.committed) this.classes.length = this.committed;
  }

  private requireRoomFor(label: unknown, roomBytes: number): void {
    if (!isLabel(label)) {
      fail("INVALID_LABEL", `the label is ${show(label)}: give a string, number or boolean`);
    }
    if (this.classes.length === this.classesMax) {
      const known = this.classes.slice(0, 12).map(show).join(", ");
      fail(
        "INVALID_LABEL",
        `the label ${show(label)} is none of the ${this.classesMax} classes (${known}): list it in classes, or raise classesMax`,
      );
    }
    if (encodeClasses(this.classes.concat(label)).length > roomBytes) {
      fail("LIMIT_EXCEEDED", `there is no room for the label ${show(label)}: raise labelBytes`);
    }
  }
}
