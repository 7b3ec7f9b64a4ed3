/**
 * Products with a matrix of 32-bit columns, summed in 64 bits. runtime/kernels/column-matrix.ts
 * adds in the same order, so that both give the same bytes.
 */
export interface ColumnMatrix {
  /** Says which columns there are. Due in each call of a model, and after any column changes. */
  use(columns: Float32Array, rows: number, count: number): void;
  /** Sets `products` to the dot products of the first `count` columns with a vector. */
  correlate(vector: Float64Array, count: number, products: Float64Array): void;
  /** Sets `sum` to the sum of the first `count` columns, each times its weight. */
  combine(weights: Float64Array, count: number, sum: Float64Array): void;
}

export class PlainColumnMatrix implements ColumnMatrix {
  private columns: Float32Array = new Float32Array(0);
  private rows = 0;

  use(columns: Float32Array, rows: number): void {
    this.columns = columns;
    this.rows = rows;
  }

  correlate(vector: Float64Array, count: number, products: Float64Array): void {
    const { columns, rows } = this;
    for (let j = 0, at = 0; j < count; j++) {
      let first = 0;
      let second = 0;
      let third = 0;
      let fourth = 0;
      let i = 0;
      for (; i + 4 <= rows; i += 4, at += 4) {
        first += columns[at] * vector[i];
        second += columns[at + 1] * vector[i + 1];
        third += columns[at + 2] * vector[i + 2];
        fourth += columns[at + 3] * vector[i + 3];
      }
      let total = first + third + (second + fourth);
      for (; i < rows; i++) total += columns[at++] * vector[i];
      products[j] = total;
    }
  }

  combine(weights: Float64Array, count: number, sum: Float64Array): void {
    const { columns, rows } = this;
    sum.fill(0, 0, rows);
    let j = 0;
    for (; j + 2 <= count; j += 2) {
      const first = weights[j];
      const second = weights[j + 1];
      for (let i = 0, at = j * rows; i < rows; i++, at++) {
        sum[i] = sum[i] + first * columns[at] + second * columns[at + rows];
      }
    }
    for (let i = 0; j < count && i < rows; i++) sum[i] += weights[j] * columns[j * rows + i];
  }
}
