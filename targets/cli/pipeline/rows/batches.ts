import type { Batcher, FileBatch } from "./batcher.js";
import type { Stretches } from "./stretch.js";

/** An eager reader gives what it has whenever the rows pause. */
export async function* batchesOf(
  stretches: Stretches,
  batcher: Batcher,
  isEager: boolean,
): AsyncGenerator<FileBatch> {
  for await (const some of stretches) {
    for (const stretch of some) {
      const isText = Array.isArray(stretch);
      const end = isText ? stretch.length : stretch.end;
      for (let next = isText ? 0 : stretch.first; next < end; ) {
        next = isText ? batcher.addText(stretch, next) : batcher.addRead(stretch, next);
        if (batcher.isFull) yield batcher.take();
      }
    }
    if (isEager && batcher.count > 0) yield batcher.take();
  }
  if (batcher.count > 0) yield batcher.take();
}
