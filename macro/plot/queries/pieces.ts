// What the queries of the statistics are put together from.
import type { Axis } from "../../../runtime/contract/figure.js";
import { apply, call, onlyIf, real, test } from "../../plan/build.js";
import type { Expr, ScalarName } from "../../plan/expr.js";
import { REAL } from "../../plan/types.js";
import type { Layer } from "../model.js";
import { onScale } from "./scale-space.js";
import type { Entries, Table } from "./table.js";

export interface Bins {
  readonly origin: Expr;
  readonly width: Expr;
}

export interface StatInput {
  readonly layer: Layer;
  readonly rows: Table;
  /** The columns that tell the groups and the panels apart. */
  readonly keys: readonly string[];
  readonly carried: readonly string[];
  /** What `draw` works out from the ends of each scale, over all layers. */
  readonly bins: Readonly<Record<Axis, Bins>>;
}

const operator =
  (fn: ScalarName) =>
  (a: Expr, b: Expr | number): Expr =>
    apply(fn, a, typeof b === "number" ? real(b) : b);
export const [plus, minus, times] = [operator("add"), operator("subtract"), operator("multiply")];
export const over = (a: Expr, b: Expr | number): Expr =>
  call("divide", [a, typeof b === "number" ? real(b) : b], REAL, true);
export const ifPositive = (x: Expr): Expr => onlyIf(test("greater", x, real(0)), x);

/** The rows, with these aesthetics as their scales have them. */
export const scaled = ({ rows, layer }: StatInput, ...names: string[]): Table =>
  rows.mutate(Object.fromEntries(names.map((name) => [name, onScale(rows.get(name), layer.mapped.get(name)!.scale!)])));

export const ends = (rows: Table, name: string, prefix = ""): Entries => ({
  [`${prefix}low`]: rows.reduce("min", [rows.get(name)]),
  [`${prefix}high`]: rows.reduce("max", [rows.get(name)]),
});

/** A value of each carried column, and how many it has. */
export const carry = (rows: Table, carried: readonly string[]): Entries =>
  Object.fromEntries(
    carried.flatMap((name) => [
      [name, rows.reduce("anyValue", [rows.get(name)], rows.get(name).type)],
      [`${name}_values`, rows.reduce("countDistinct", [rows.get(name)])],
    ]),
  );

/** Weights are summed in their own type, which is exact. */
export function count(rows: Table): Expr {
  if (!rows.has("weight")) return rows.reduce("countRows");
  const { type } = rows.get("weight");
  return rows.reduce("sum", [rows.get("weight")], type.kind === "decimal" ? { ...type, precision: undefined } : type);
}
