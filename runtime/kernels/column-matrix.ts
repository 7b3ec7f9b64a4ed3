// The products of src/structures/column-matrix.ts, two rows to a vector and four columns to a pass.

function twoAt(address: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(address));
}

function addProduct(sum: v128, address: usize, by: v128): v128 {
  return f64x2.add(sum, f64x2.mul(twoAt(address), by));
}

/** Joins a column's four running sums, and adds the rows that did not fill a step. */
function finish(low: v128, high: v128, column: usize, vector: usize, rows: usize): f64 {
  const both = f64x2.add(low, high);
  let total = f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1);
  for (let i = rows & ~3; i < rows; i++) {
    total += f64(load<f32>(column + 4 * i)) * load<f64>(vector + 8 * i);
  }
  return total;
}

/** Reads up to three columns past `count`, and writes as many products too many. */
export function correlate(
  columns: usize,
  rows: usize,
  count: usize,
  vector: usize,
  products: usize,
): void {
  const stride = rows << 2;
  for (let j: usize = 0; j < count; j += 4) {
    const a = columns + j * stride;
    let aLow = f64x2.splat(0);
    let aHigh = aLow;
    let bLow = aLow;
    let bHigh = aLow;
    let cLow = aLow;
    let cHigh = aLow;
    let dLow = aLow;
    let dHigh = aLow;
    const end = vector + 8 * (rows & ~3);
    for (let at = a, from = vector; from < end; at += 16, from += 32) {
      const low = v128.load(from);
      const high = v128.load(from, 16);
      aLow = addProduct(aLow, at, low);
      aHigh = addProduct(aHigh, at + 8, high);
      bLow = addProduct(bLow, at + stride, low);
      bHigh = addProduct(bHigh, at + stride + 8, high);
      cLow = addProduct(cLow, at + 2 * stride, low);
      cHigh = addProduct(cHigh, at + 2 * stride + 8, high);
      dLow = addProduct(dLow, at + 3 * stride, low);
      dHigh = addProduct(dHigh, at + 3 * stride + 8, high);
    }
    store<f64>(products + 8 * j, finish(aLow, aHigh, a, vector, rows));
    store<f64>(products + 8 * j, finish(bLow, bHigh, a + stride, vector, rows), 8);
    store<f64>(products + 8 * j, finish(cLow, cHigh, a + 2 * stride, vector, rows), 16);
    store<f64>(products + 8 * j, finish(dLow, dHigh, a + 3 * stride, vector, rows), 24);
  }
}

/** With an odd number of rows, writes one sum too many. */
export function combine(
  columns: usize,
  rows: usize,
  count: usize,
  weights: usize,
  sum: usize,
): void {
  const stride = rows << 2;
  const end = sum + 8 * rows;
  memory.fill(sum, 0, 8 * rows + 8);
  let j: usize = 0;
  for (; j + 4 <= count; j += 4) {
    const a = v128.load64_splat(weights + 8 * j);
    const b = v128.load64_splat(weights + 8 * j, 8);
    const c = v128.load64_splat(weights + 8 * j, 16);
    const d = v128.load64_splat(weights + 8 * j, 24);
    for (let at = columns + j * stride, to = sum; to < end; at += 8, to += 16) {
      const half = addProduct(addProduct(v128.load(to), at, a), at + stride, b);
      v128.store(to, addProduct(addProduct(half, at + 2 * stride, c), at + 3 * stride, d));
    }
  }
  for (; j < count; j++) {
    const weight = v128.load64_splat(weights + 8 * j);
    for (let at = columns + j * stride, to = sum; to < end; at += 8, to += 16) {
      v128.store(to, addProduct(v128.load(to), at, weight));
    }
  }
}
