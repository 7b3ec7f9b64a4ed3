import { isUtf8 } from "node:buffer";
import { bufferOf } from "./buffers.js";

/** Western text has few letters outside ASCII; other alphabets, read as Western, have little else. */
const FOREIGN_WORD = /[\x80-\xff]{4,}|(?:[\x81-\x9f][\x40-\xfc]){3,}/g;

/** Whether text that is not UTF-8 is unlikely to be in the Western code page either. */
export function looksForeign(bytes: Uint8Array): boolean {
  const text = bufferOf(bytes).toString("latin1");
  const inWords = (text.match(FOREIGN_WORD) ?? []).join("").length;
  return inWords > 0.6 * text.replace(/[^\x80-\xff]+/g, "").length;
}

/** Reads what is not UTF-8 as Windows-1252, a run at a time, since edited files mix the two. */
export function decodeLines(lines: Uint8Array): string {
  const chunk = bufferOf(lines);
  if (isUtf8(chunk)) return chunk.toString();
  const legacy = new TextDecoder("windows-1252");
  return chunk.toString("latin1").replace(/[\x80-\xff]+/g, (run, at: number) => {
    const bytes = chunk.subarray(at, at + run.length);
    // Outside a stream, some versions of Node read this code page as Latin-1.
    return isUtf8(bytes) ? bytes.toString() : legacy.decode(bytes, { stream: true });
  });
}
