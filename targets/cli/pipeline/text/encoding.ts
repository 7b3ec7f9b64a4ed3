import { fail, show } from "../../../../src/errors.js";
import { LINE_FEED } from "../../../../src/formats/rows.js";
import { type Chunks, startingWith, takeHead } from "./bytes.js";

const UTF8_MARK = "efbbbf";
const MARKS: [string, string][] = [
  [UTF8_MARK, "utf-8"],
  ["fffe0000", "utf-32"],
  ["0000feff", "utf-32"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];
const SNIFFED_BYTES = 512;

/** UTF-16 without a mark shows itself by the zeros beside its ASCII characters. */
function sniff(head: Buffer): string {
  const marked = MARKS.find(([mark]) => head.toString("hex", 0, 4).startsWith(mark));
  if (marked?.[1] === "utf-32") fail("UNSUPPORTED", "this is UTF-32: save it as UTF-8");
  if (marked) return marked[1];
  const zeros = [0, 0];
  const length = Math.min(head.length, SNIFFED_BYTES);
  for (let i = 0; i < length; i++) if (head[i] === 0) zeros[i & 1]++;
  if (zeros[1] > length / 8 && zeros[0] <= zeros[1] / 8) return "utf-16le";
  if (zeros[0] > length / 8 && zeros[1] <= zeros[0] / 8) return "utf-16be";
  if (zeros[0] + zeros[1] > 2) fail("MALFORMED_INPUT", "this is not text: give a text file");
  return "utf-8";
}

function decoderOf(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    return fail(
      "INVALID_OPTION",
      `--encoding is ${show(encoding)}: give a name such as utf-8, windows-1251 or shift_jis`,
    );
  }
}

function utf8MarkBytes(head: Buffer): number {
  return head.toString("hex", 0, 3) === UTF8_MARK ? 3 : 0;
}

/** Where the text starts, if the bytes are their own UTF-8 from there on, and can be read anywhere. */
export function plainTextStart(head: Buffer, encoding: string | undefined): number | undefined {
  const isPlain = encoding === undefined && sniff(head) === "utf-8";
  return isPlain ? utf8MarkBytes(head) : undefined;
}

/** UTF-8 with no byte-order mark. Bytes of an unnamed code page pass, for `decodeLines`. */
export async function* toUtf8(chunks: Chunks, encoding: string | undefined): Chunks {
  const head = await takeHead(
    chunks,
    (start) => start.length >= SNIFFED_BYTES || (start.length >= 4 && start.includes(LINE_FEED)),
  );
  const decoder = decoderOf(encoding ?? sniff(head));
  if (encoding === undefined && decoder.encoding === "utf-8") {
    return yield* startingWith(head.subarray(utf8MarkBytes(head)), chunks);
  }
  try {
    for await (const chunk of startingWith(head, chunks))
      yield Buffer.from(decoder.decode(chunk, { stream: true }));
    yield Buffer.from(decoder.decode());
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_ENCODING_INVALID_ENCODED_DATA") throw error;
    fail("MALFORMED_INPUT", `what follows is not all ${decoder.encoding}: give its --encoding`);
  }
}
