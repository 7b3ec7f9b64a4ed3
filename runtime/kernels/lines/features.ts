// The features of a block, and `ExampleBuilder` of src/features/builder.ts for those of one line.

import { FEATURES_MAX } from "../../../src/features/example";
import { BUCKET_BITS_MAX, SORT_AT, SORT_LIST_BYTES } from "../../specs/lines";

/** Lists of pairs: an id, then a value. */
const SORTED: usize = SORT_AT;
const SPARE: usize = SORTED + SORT_LIST_BYTES;
const BUCKET_ENDS: usize = SPARE + SORT_LIST_BYTES;
const PAIR_BYTES: usize = 8;
/** A bucket with more features than this is too slow to sort by insertion. */
const BUCKET_FEATURES_MAX: u32 = 24;
const RADIX_BITS: u32 = 8;

/** The address of the next id. Its value lies `valuesOffset` further on. */
export let featuresEnd: usize = 0;
export let valuesOffset: usize = 0;

export function startBlock(ids: usize, values: usize): void {
  featuresEnd = ids;
  valuesOffset = values - ids;
}

export function endFeaturesAt(address: usize): void {
  featuresEnd = address;
}

export function add(id: u32, value: f32): void {
  store<u32>(featuresEnd, id);
  store<f32>(featuresEnd + valuesOffset, value);
  featuresEnd += 4;
}

/** One pass of a radix sort, on `bits` of the ids from `shift` up. Returns the fullest bucket's size. */
function distribute(from: usize, to: usize, bytes: usize, shift: u32, bits: u32): u32 {
  const mask: u32 = (1 << bits) - 1;
  const bucketsEnd: usize = 4 << bits;
  for (let bucket: usize = 0; bucket < bucketsEnd; bucket += 16) {
    v128.store(bucket, i32x4.splat(0), BUCKET_ENDS);
  }
  for (let at = from; at < from + bytes; at += PAIR_BYTES) {
    const bucket = ((load<u32>(at) >>> shift) & mask) << 2;
    store<u32>(bucket, load<u32>(bucket, BUCKET_ENDS) + PAIR_BYTES, BUCKET_ENDS);
  }
  const zeros = i32x4.splat(0);
  let fullest = zeros;
  let before = i32x4.splat(i32(to));
  for (let bucket: usize = 0; bucket < bucketsEnd; bucket += 16) {
    const sizes = v128.load(bucket, BUCKET_ENDS);
    const twos = i32x4.add(sizes, i32x4.shuffle(zeros, sizes, 3, 4, 5, 6));
    const ends = i32x4.add(before, i32x4.add(twos, i32x4.shuffle(zeros, twos, 2, 3, 4, 5)));
    v128.store(bucket, i32x4.sub(ends, sizes), BUCKET_ENDS);
    before = i32x4.shuffle(ends, ends, 3, 3, 3, 3);
    fullest = i32x4.max_u(fullest, sizes);
  }
  for (let at = from; at < from + bytes; at += PAIR_BYTES) {
    const bucket = ((load<u32>(at) >>> shift) & mask) << 2;
    const place = load<u32>(bucket, BUCKET_ENDS);
    store<u64>(place, load<u64>(at));
    store<u32>(bucket, place + PAIR_BYTES, BUCKET_ENDS);
  }
  fullest = i32x4.max_u(fullest, i32x4.shuffle(fullest, fullest, 2, 3, 0, 1));
  return u32(max(i32x4.extract_lane(fullest, 0), i32x4.extract_lane(fullest, 1))) / PAIR_BYTES;
}

function sortByInsertion(bytes: usize): void {
  for (let next = SORTED + PAIR_BYTES; next < SORTED + bytes; next += PAIR_BYTES) {
    const pair = load<u64>(next);
    let at = next;
    for (; at > SORTED && load<u32>(at - PAIR_BYTES) > u32(pair); at -= PAIR_BYTES) {
      store<u64>(at, load<u64>(at - PAIR_BYTES));
    }
    store<u64>(at, pair);
  }
}

/** From `SPARE` to `SORTED`. Stable, so that the values of a repeated id are added in their order. */
function sort(bytes: usize): void {
  // Hashed ids are spread evenly, so a few buckets for each leave little out of order.
  const bits = min<u32>(32 - clz(u32(bytes >> 2)), BUCKET_BITS_MAX);
  if (distribute(SPARE, SORTED, bytes, 32 - bits, bits) <= BUCKET_FEATURES_MAX) {
    sortByInsertion(bytes);
    return;
  }
  for (let shift: u32 = 0; shift < 32; shift += 2 * RADIX_BITS) {
    distribute(SORTED, SPARE, bytes, shift, RADIX_BITS);
    distribute(SPARE, SORTED, bytes, shift + RADIX_BITS, RADIX_BITS);
  }
}

/** Sorts the features from `first` on, and adds up repeats. False if they are too many or too large. */
export function finish(first: usize, keepsZeros: bool): bool {
  const bytes: usize = (featuresEnd - first) << 1;
  if (bytes > PAIR_BYTES * FEATURES_MAX) return false;
  if (bytes === 0) return true;
  const offset = valuesOffset;
  for (let from = first, to = SPARE; to < SPARE + bytes; from += 4, to += PAIR_BYTES) {
    store<u64>(to, u64(load<u32>(from)) | (u64(load<u32>(from + offset)) << 32));
  }
  sort(bytes);
  let to = first;
  for (let at = SORTED; at < SORTED + bytes; ) {
    const id = load<u32>(at);
    let sum: f64 = 0;
    do {
      sum += load<f32>(at, 4);
      at += PAIR_BYTES;
    } while (load<u32>(at) === id && at < SORTED + bytes);
    if (abs(sum) > f32.MAX_VALUE) return false;
    store<u32>(to, id);
    store<f32>(to + offset, f32(sum));
    if (keepsZeros || f32(sum) !== 0) to += 4;
  }
  featuresEnd = to;
  return true;
}
