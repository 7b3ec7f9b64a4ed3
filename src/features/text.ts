import { fail, show } from "../errors.js";
import { mix } from "../structures/hash.js";
import { hashUnit } from "./ids.js";

// Engines differ in their Unicode tables, so letters and their cases are defined here, by ranges.

/** A string to be read as words. Made by `text()`. */
export class Text {
  readonly content: string;

  constructor(content: string) {
    this.content = content;
  }

  /** As for `Sparse`. */
  get [Symbol.toStringTag](): string {
    return "Text";
  }
}

/** Marks a string as words, where a bare string in an object would be one category. */
export function text(content: string): Text {
  if (typeof content !== "string") {
    fail("INVALID_EXAMPLE", `text() was given ${show(content)}: give a string`);
  }
  return new Text(content);
}

const SEPARATOR = 0;
const LETTER = 1;
/** Currency signs, pictographs and emoji: each is a word. */
const SYMBOL = 2;
/** Scripts written without spaces: each character, and each pair of neighbours, is a word. */
const UNSPACED = 3;

/** Where each range of UTF-16 units ends, and its kind. */
const RANGES: readonly (readonly [number, number])[] = [
  [0xa1, SEPARATOR],
  [0xa5, SYMBOL],
  [0xbf, SEPARATOR],
  [0xd6, LETTER],
  [0xd7, SEPARATOR],
  [0xf6, LETTER],
  [0xf7, SEPARATOR],
  [0x608, LETTER],
  [0x61f, SEPARATOR],
  [0x963, LETTER],
  [0x965, SEPARATOR],
  [0xdff, LETTER],
  [0xeff, UNSPACED],
  [0xfff, LETTER],
  [0x109f, UNSPACED],
  [0x177f, LETTER],
  [0x17ff, UNSPACED],
  [0x1fff, LETTER],
  [0x209f, SEPARATOR],
  [0x2bff, SYMBOL],
  [0x2dff, LETTER],
  [0x303f, SEPARATOR],
  [0x9fff, UNSPACED],
  [0xd7ff, LETTER],
  [0xf8ff, SYMBOL],
  [0xfaff, UNSPACED],
  [0xfdff, LETTER],
  [0xfe6f, SEPARATOR],
  [0xfefe, LETTER],
  [0xff65, SEPARATOR],
  [0xffdf, UNSPACED],
  [0xffff, SEPARATOR],
];

/** Lower case for Latin, Greek, Cyrillic and Armenian letters; ASCII for its full-width forms. */
function fold(unit: number): number {
  if (unit >= 0xc0) return foldBeyondAscii(unit);
  return unit >= 65 && unit <= 90 ? unit + 32 : unit;
}

/** Apart, so that `fold` is small enough to be inlined. */
function foldBeyondAscii(unit: number): number {
  if (unit <= 0xde) return unit === 0xd7 ? unit : unit + 32;
  if (unit >= 0xff01 && unit <= 0xff5e) return fold(unit - 0xfee0);
  if (unit === 0x130) return 0x69;
  if (unit === 0x178) return 0xff;
  if ((unit >= 0x139 && unit <= 0x148) || (unit >= 0x179 && unit <= 0x17e)) return (unit + 1) & ~1;
  if (unit >= 0x100 && unit <= 0x177) return unit === 0x138 ? unit : unit | 1;
  if (unit === 0x386) return 0x3ac;
  if (unit >= 0x388 && unit <= 0x38a) return unit + 37;
  if (unit === 0x38c) return 0x3cc;
  if (unit === 0x38e || unit === 0x38f) return unit + 63;
  if (unit === 0x3c2) return 0x3c3;
  if ((unit >= 0x391 && unit <= 0x3ab) || (unit >= 0x410 && unit <= 0x42f)) return unit + 32;
  if (unit >= 0x400 && unit <= 0x40f) return unit + 80;
  if ((unit >= 0x48a && unit <= 0x4bf) || (unit >= 0x1e00 && unit <= 0x1eff)) return unit | 1;
  return unit >= 0x531 && unit <= 0x556 ? unit + 48 : unit;
}

function kindOf(folded: number): number {
  if (folded < 0x80) {
    if ((folded >= 97 && folded <= 122) || (folded >= 48 && folded <= 57)) return LETTER;
    return folded === 36 ? SYMBOL : SEPARATOR;
  }
  let range = 0;
  while (folded > RANGES[range][0]) range++;
  return RANGES[range][1];
}

/** A word of `content` as its feature is named. */
export function spell(content: string, start: number, end: number): string {
  let word = "";
  for (let i = start; i < end; i++) word += String.fromCharCode(fold(content.charCodeAt(i)));
  return word;
}

function hashRun(scope: number, content: string, start: number, end: number): number {
  let state = scope;
  for (let i = start; i < end; i++) state = hashUnit(state, content.charCodeAt(i));
  return mix(state);
}

/** Visits each word with the id that `hashText(scope, spell(content, start, end))` would give. */
export function eachWord(
  content: string,
  scope: number,
  visit: (id: number, start: number, end: number) => void,
): void {
  let state = scope;
  let wordStart = 0;
  let previousKind = SEPARATOR;
  for (let i = 0; i < content.length; i++) {
    let unit = content.charCodeAt(i);
    let kind = LETTER;
    if (unit < 97 || unit > 122) {
      unit = fold(unit);
      kind = kindOf(unit);
    }
    if (kind === LETTER) {
      if (previousKind !== LETTER) wordStart = i;
      state = hashUnit(previousKind === LETTER ? state : scope, unit);
    } else {
      if (previousKind === LETTER) visit(mix(state), wordStart, i);
      if (kind !== SEPARATOR) {
        const start = i;
        if (unit >> 10 === 0x36 && content.charCodeAt(i + 1) >> 10 === 0x37) i++;
        visit(hashRun(scope, content, start, i + 1), start, i + 1);
        if (kind === UNSPACED && previousKind === UNSPACED) {
          visit(hashRun(scope, content, i - 1, i + 1), i - 1, i + 1);
        }
      }
    }
    previousKind = kind;
  }
  if (previousKind === LETTER) visit(mix(state), wordStart, content.length);
}
