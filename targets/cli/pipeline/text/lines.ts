import {
  CARRIAGE_RETURN,
  failLongLine,
  LINE_BYTES_MAX,
  LINE_FEED,
} from "../../../../src/formats/rows.js";
import { CHUNK_BYTES, type Chunks, startingWith, takeHead } from "./bytes.js";

export function endsLinesWithReturns(head: Buffer): boolean {
  const at = head.indexOf(CARRIAGE_RETURN);
  return at >= 0 && !head.subarray(0, at + 3).includes(LINE_FEED);
}

/** Old Macintosh files end their lines with a carriage return alone. */
export async function* withLineFeeds(chunks: Chunks): Chunks {
  const head = await takeHead(
    chunks,
    (start) =>
      start.length > LINE_BYTES_MAX ||
      start.includes(LINE_FEED) ||
      start.subarray(0, -2).includes(CARRIAGE_RETURN),
  );
  const replacing = endsLinesWithReturns(head);
  for await (const chunk of startingWith(head, chunks)) {
    for (
      let at = replacing ? chunk.indexOf(CARRIAGE_RETURN) : -1;
      at >= 0;
      at = chunk.indexOf(CARRIAGE_RETURN, at)
    ) {
      chunk[at] = LINE_FEED;
    }
    yield chunk;
  }
}

/** Cuts at line ends. The last line gets one if it has none. */
export async function* wholeLines(chunks: Chunks): Chunks {
  let buffer = Buffer.alloc(1);
  let held = 0;
  for await (const whole of chunks) {
    for (let start = 0; start < whole.length; start += CHUNK_BYTES) {
      const chunk = whole.subarray(start, start + CHUNK_BYTES);
      const end = chunk.lastIndexOf(LINE_FEED) + 1;
      if (held + (end > 0 ? chunk.indexOf(LINE_FEED) : chunk.length) > LINE_BYTES_MAX)
        failLongLine();
      const needed = held + chunk.length + 1;
      if (needed > buffer.length) buffer = Buffer.concat([buffer.subarray(0, held)], 2 * needed);
      held += chunk.copy(buffer, held, 0, end || chunk.length);
      if (end === 0) continue;
      yield buffer.subarray(0, held);
      held = chunk.copy(buffer, 0, end);
    }
  }
  buffer[held] = LINE_FEED;
  if (held > 0) yield buffer.subarray(0, held + 1);
}
