// Compares what an engine gave with the model's frame.
import { inspect, isDeepStrictEqual } from "node:util";
import { indices, namesOf, partition } from "./model/frame.js";
import { isClose, parseDecimal, toJavaScript } from "./model/values.js";

export const show = (value) => inspect(value, { depth: 4, breakLength: 200, compact: 3 });

function isCell({ type, values, inexact }, row, cell) {
  const value = values[row];
  if (value === null || cell === null) return value === cell;
  if (type === "list") return isList(cell, value);
  if (type === "decimal") {
    return typeof cell === "string" && /^-?\d+(\.\d+)?$/.test(cell) && parseDecimal(cell) === value;
  }
  if (type === "timestamp") return cell instanceof Date && cell.getTime() === value;
  return inexact ? typeof cell === "number" && isClose(value, cell) : cell === value;
}

function isList(items, frame) {
  const hasFields = (item) => isDeepStrictEqual(Object.keys(item), namesOf(frame.columns));
  return items.every(hasFields) && !rowDifference({ columns: [] }, items, frame);
}

/** How the chain's columns differ from the frame's, if they do. */
export function shapeDifference({ columns }, frame) {
  const [found, wanted] = [columns.map(([name]) => name), namesOf(frame.columns)];
  if (!isDeepStrictEqual(found, wanted)) return `The columns are ${found}, and should be ${wanted}.`;
}

/** How the rows differ from the frame, if they do. Rows that its order leaves tied may come in any order. */
export function rowDifference({ columns }, rows, frame) {
  const [nullIn] = columns.find(([name, type]) => !type.endsWith("?") && rows.some((row) => row[name] === null)) ?? [];
  if (nullIn) return `${nullIn} is inferred as not null, and has a null.`;
  if (rows.length !== frame.size) return `There are ${rows.length} rows, and should be ${frame.size}.`;
  for (const tied of partition(frame.order, indices(frame.size))) {
    const unmatched = new Set(tied);
    for (const place of tied) {
      const wrongIn = (row) => frame.columns.filter((column) => !isCell(column, row, rows[place][column.name]));
      const twin = [...unmatched].find((row) => !wrongIn(row).length);
      if (unmatched.delete(twin)) continue;
      const [nearest] = [...unmatched].sort((a, b) => wrongIn(a).length - wrongIn(b).length);
      const cells = wrongIn(nearest).map(
        ({ name, type, values }) =>
          `${name} is ${show(rows[place][name])}, not ${show(toJavaScript(type, values[nearest]))}`,
      );
      return `Row ${place} is wrong or out of place: ${cells.join("; ")}.\n${show(rows[place])}`;
    }
  }
}

/** The decimals of these rows as text. The model leaves their trailing zeros open, but engines must agree on them. */
export const decimalsIn = (rows, frame) =>
  frame.columns
    .filter(({ type }) => type === "decimal")
    .map(({ name }) => `${name}: ${rows.map((row) => row[name]).sort()}`)
    .join("; ");
