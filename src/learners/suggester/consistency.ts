import type { BitColumn, BitTable } from "../../structures/bit-tables.js";
import { encodeText } from "../../structures/utf8.js";
import { centreOf, spreadOf } from "./fields.js";
import { nameReader } from "./items.js";
import { type Tables, WEIGHT_MAX } from "./layout.js";

function everyRow(table: BitTable, holds: (row: number) => boolean): boolean {
  for (let row = 0; row < table.count; row++) if (!holds(row)) return false;
  return true;
}

/** Whether each value is at least `step` above the last. */
function ascends(table: BitTable, column: BitColumn, step: number): boolean {
  return everyRow(
    table,
    (row) => row === 0 || table.get(row, column) >= table.get(row - 1, column) + step,
  );
}

function areCellsConsistent({ cells, items }: Tables): boolean {
  const { key, item, count } = cells.columns;
  const lastKeys = new Int32Array(items.count).fill(-1);
  const isSound = (cell: number): boolean => {
    const row = cells.get(cell, item);
    if (row >= items.count || lastKeys[row] === cells.get(cell, key)) return false;
    lastKeys[row] = cells.get(cell, key);
    return cells.get(cell, count) > 0;
  };
  return ascends(cells, key, 0) && everyRow(cells, isSound);
}

function areFieldRowsConsistent(tables: Tables): boolean {
  const { fields, scales } = tables;
  const isSound = (scale: number): boolean =>
    fields.find(fields.columns.tag, scales.get(scale, scales.columns.tag)) >= 0 &&
    Number.isFinite(centreOf(tables, scale) + spreadOf(tables, scale)) &&
    spreadOf(tables, scale) >= 0;
  return (
    ascends(fields, fields.columns.tag, 1) &&
    ascends(scales, scales.columns.tag, 1) &&
    everyRow(scales, isSound)
  );
}

/** Each name must be the only encoding of its text, or `forget` could not find it. */
function areItemsConsistent(tables: Tables): boolean {
  const { pool, cells, items, names } = tables;
  let nameBytes = 0;
  for (let item = 0; item < items.count; item++) nameBytes += items.get(item, items.columns.length);
  if (nameBytes !== names.count || items.count > cells.columns.item.max + 1) return false;
  const nameOf = nameReader(tables);
  const seen = new Set<string>();
  let at = names.at(0);
  return everyRow(items, (item) => {
    const name = nameOf(item);
    const encoded = encodeText(name);
    return (
      seen.add(name).size > item &&
      items.get(item, items.columns.slow) > 0 &&
      encoded.length === items.get(item, items.columns.length) &&
      encoded.every((byte) => byte === pool.bytes[at++])
    );
  });
}

export function areTablesConsistent(tables: Tables): boolean {
  return (
    tables.pool.isConsistent() &&
    tables.weights.every((weight) => Math.abs(weight) <= WEIGHT_MAX) &&
    areItemsConsistent(tables) &&
    areCellsConsistent(tables) &&
    areFieldRowsConsistent(tables)
  );
}
