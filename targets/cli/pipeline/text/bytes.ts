import fs from "node:fs";
import { fail } from "../../../../src/errors.js";
import { LINE_FEED } from "../../../../src/formats/rows.js";
import { failToAccess } from "../../system/failures.js";

/** Each is valid until the next is asked for. */
export type Chunks = AsyncGenerator<Buffer, void>;

export const CHUNK_BYTES = 256 * 1024;

const OTHER_FILES: [RegExp, string][] = [
  [/^504b0304/, "a zip archive or a spreadsheet: unpack it, or save it as CSV"],
  [/^d0cf11e0/, "a spreadsheet: save it as CSV"],
  [/^425a683.3141/, "compressed with bzip2: pipe it through bzcat"],
  [/^fd377a58/, "compressed with xz: pipe it through xzcat"],
  [/^28b52ffd/, "compressed with zstd: pipe it through zstdcat"],
  [/^5041523115/, "a Parquet file: export it as CSV"],
];

async function* fileChunks(path: string): Chunks {
  const descriptor = fs.openSync(path, "r");
  try {
    const buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, fs.fstatSync(descriptor).size + 4096));
    const read = (): number => fs.readSync(descriptor, buffer);
    for (let length = read(); length > 0; length = read()) yield buffer.subarray(0, length);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** The bytes of a file as they are stored. */
export async function* readChunks(path: string, isOrdinaryFile: boolean): Chunks {
  try {
    if (isOrdinaryFile) yield* fileChunks(path);
    else yield* path === "-" ? process.stdin : fs.createReadStream(path);
  } catch (error) {
    failToAccess(`read ${path === "-" ? "standard input" : path}`, error);
  }
}

/** Takes the start off a stream. `startingWith` puts it back. */
export async function takeHead(
  chunks: Chunks,
  isEnough: (head: Buffer) => boolean,
): Promise<Buffer> {
  let head = Buffer.alloc(0);
  while (!isEnough(head)) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  return head;
}

export async function* startingWith(head: Buffer, rest: Chunks): Chunks {
  try {
    yield head;
    yield* rest;
  } finally {
    await rest.return();
  }
}

export function isGzipped(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

async function* gunzip(chunks: Chunks): Chunks {
  const [{ createGunzip }, { pipeline }] = await Promise.all([
    import("node:zlib"),
    import("node:stream"),
  ]);
  async function* copies(): Chunks {
    for await (const chunk of chunks) yield Buffer.from(chunk);
  }
  try {
    // The pipeline's errors reach the loop over its last stream.
    yield* pipeline(copies(), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith("Z_")) throw error;
    const cause = code === "Z_BUF_ERROR" ? "cut short" : `damaged (${message})`;
    fail("MALFORMED_INPUT", `the gzip data is ${cause}: copy or download the file again`);
  }
}

export async function* decompress(chunks: Chunks): Chunks {
  const head = await takeHead(chunks, (start) => start.length >= 6 || start.includes(LINE_FEED));
  const other = OTHER_FILES.find(([magic]) => magic.test(head.toString("hex", 0, 6)));
  if (other) fail("UNSUPPORTED", `this is ${other[1]}`);
  const all = startingWith(head, chunks);
  yield* isGzipped(head) ? gunzip(all) : all;
}
