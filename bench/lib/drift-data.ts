import { type Rows, readLibsvm, readLines, rowOf } from "./data.js";
import { mean } from "./report.js";

// The data of the OLSF, FLLS, regularised PA and FIRES papers, prepared as they describe.

export interface Row {
  /** Columns count from 0. */
  ids: number[];
  values: number[];
  label: number;
}

export function rowsOf(rows: Rows): Row[] {
  return rows.labels.map((label, index) => {
    const [ids, values] = rowOf(rows, index);
    return { ids: Array.from(ids, (id) => id - 1), values: [...values], label };
  });
}

export function dimensionOf(rows: Row[]): number {
  return rows.reduce((most, { ids }) => Math.max(most, ...ids), 0) + 1;
}

/** Every column of a LIBSVM file, or of a CSV file with the label last. `positive` becomes 1, and the rest -1. */
export function readColumns(file: string, positive?: string): Row[] {
  if (file.endsWith(".libsvm")) {
    const rows = rowsOf(readLibsvm(`files/${file}`));
    const columns = [...Array(dimensionOf(rows)).keys()];
    return rows.map(({ ids, values, label }) => ({
      ids: columns,
      values: columns.map((id) => values[ids.indexOf(id)] ?? 0),
      label,
    }));
  }
  const lines = readLines(`files/${file}`).map((line) => line.split(","));
  const columns = [...lines[0].keys()].slice(0, -1);
  return lines
    .filter(([first]) => !Number.isNaN(Number(first)))
    .map((cells) => {
      const name = cells[columns.length];
      const label = positive === undefined ? Number(name) : name === positive ? 1 : -1;
      return { ids: columns, values: columns.map((id) => Number(cells[id])), label };
    });
}

function rescaled(rows: Row[], fit: (column: number[]) => [number, number]): Row[] {
  const scales = rows[0].ids.map((id) => fit(rows.map(({ values }) => values[id])));
  return rows.map((row) => ({
    ...row,
    values: row.values.map((value, id) => (value - scales[id][0]) / (scales[id][1] || 1)),
  }));
}

export function standardised(rows: Row[]): Row[] {
  return rescaled(rows, (column) => {
    const level = mean(column);
    return [level, Math.sqrt(mean(column.map((value) => (value - level) ** 2)))];
  });
}

export function fromZeroToOne(rows: Row[]): Row[] {
  return rescaled(rows, (column) => [
    Math.min(...column),
    Math.max(...column) - Math.min(...column),
  ]);
}

export function ofUnitLength(rows: Row[]): Row[] {
  return rows.map((row) => {
    const length = Math.hypot(...row.values);
    return { ...row, values: row.values.map((value) => value / length) };
  });
}

export function keeping(row: Row, keeps: (id: number) => boolean): Row {
  const values = row.values.filter((_, i) => keeps(row.ids[i]));
  return { ids: row.ids.filter(keeps), values, label: row.label };
}

/** The first tenth of the rows keep `firstTenths` of the columns, and each later tenth one more. */
export function trapezoid(rows: Row[], dimension: number, firstTenths: number): Row[] {
  return rows.map((row, index) => {
    const tenths = firstTenths + Math.floor((10 * index) / rows.length);
    const visible = Math.max(1, Math.floor((tenths * dimension) / 10));
    return keeping(row, (id) => id < visible);
  });
}

export function batchOf(rows: Row[]): Rows {
  const offsets = new Uint32Array(rows.length + 1);
  for (const [index, row] of rows.entries()) offsets[index + 1] = offsets[index] + row.ids.length;
  const ids = new Uint32Array(offsets[rows.length]);
  const values = new Float32Array(ids.length);
  for (const [index, row] of rows.entries()) {
    ids.set(row.ids, offsets[index]);
    values.set(row.values, offsets[index]);
  }
  return { ids, values, offsets, labels: rows.map((row) => row.label) };
}

/** The first of the choices with the lowest loss. */
export function bestOf<Choice>(choices: Choice[], loss: (choice: Choice) => number): Choice {
  const losses = choices.map(loss);
  return choices[losses.indexOf(Math.min(...losses))];
}

/** A mean and the standard deviation of the values around it. */
export function withSpread(values: number[], digits: number): string {
  const level = mean(values);
  const variance =
    (mean(values.map((value) => (value - level) ** 2)) * values.length) / (values.length - 1);
  return `${level.toFixed(digits)} ± ${Math.sqrt(variance).toFixed(digits)}`;
}

/** The default learner, and then each form of the family that takes steps of its own. */
export const FORMS = [
  { method: "packed" },
  { method: "olsf" },
  { method: "flls" },
  ...["soft-margin", "objective", "l2-constraint", "l1-constraint"].map((variant) => ({
    method: "regularized-pa",
    variant,
  })),
  ...["glm", "neural-net", "soft-tree"].map((variant) => ({ method: "fires", variant })),
];
