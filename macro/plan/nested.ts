// Constructors of expressions on lists and objects.
import { and, anyNullable, apply, call, cases, integer, knownNumber, literal, onlyIf, test, text } from "./build.js";
import type { Expr } from "./expr.js";
import { type ColumnType, commonType, INTEGER, listOfType, type ListType, type StructField } from "./types.js";

/** No engine has a longer list, and several refuse a position past 32 bits. */
const MAX_POSITION = 2 ** 31 - 2;

export const emptyList = (type: ListType): Expr => literal("[]", type);

/** A list of at least one item. Their types differ at most in the digits of a decimal. */
export function listOf(items: readonly Expr[]): Expr {
  const type = items.map((item) => item.type).reduce((a, b) => commonType(a, b) ?? a);
  return call("makeList", items, listOfType({ type, nullable: anyNullable(items) }), false);
}

export function structOf(entries: readonly (readonly [name: string, value: Expr])[]): Expr {
  const fields = entries.map(([name, { type, nullable }]) => ({ name, type, nullable }));
  const args = entries.flatMap(([name, value]) => [text(name), value]);
  return call("makeStruct", args, { kind: "struct", fields }, false);
}

export const fieldOf = (object: Expr, { name, type, nullable }: StructField): Expr =>
  call("field", [object, text(name)], type, nullable || object.nullable);

/** The count of the items of a list, or of an array in json. */
export const lengthOf = (list: Expr): Expr =>
  list.type.kind === "json" ? call("jsonLength", [list], INTEGER, true) : call("listLength", [list], INTEGER);

/** The item at a position from 0, of a list or of an array in json. Null if there is none. */
export function itemAt(list: Expr, position: Expr): Expr {
  const [fn, type] =
    list.type.kind === "list" ? (["itemAt", list.type.item.type] as const) : (["jsonItem", { kind: "json" }] as const);
  const known = knownNumber(position);
  if (known !== undefined) {
    const exists = known >= 0 && known <= MAX_POSITION;
    return exists ? call(fn, [list, integer(known)], type, true) : literal(null, type);
  }
  const exists = and([
    test("greaterOrEqual", position, integer(0)),
    test("lessOrEqual", position, integer(MAX_POSITION)),
  ]);
  return call(fn, [list, onlyIf(exists, position)], type, true);
}

/** As `itemAt`, where a negative position counts from the end. */
export function itemFromEitherEnd(list: Expr, position: Expr): Expr {
  const fromEnd = apply("add", lengthOf(list), position);
  const known = knownNumber(position);
  if (known !== undefined) return itemAt(list, known < 0 ? fromEnd : position);
  return itemAt(list, cases([[test("less", position, integer(0)), fromEnd]], position));
}

/** What an engine knows of a type. */
const layoutOf = (type: ColumnType): string =>
  JSON.stringify(type, (key, value: unknown) =>
    ["nullable", "argument", "labels", "isJsonInRawSql"].includes(key) ? undefined : value,
  );

/** A list or an object as a type that its own widens to. */
export function widenNested(expr: Expr, type: ColumnType): Expr {
  if (expr.type === type) return expr;
  if (expr.kind === "literal" || layoutOf(expr.type) === layoutOf(type)) return { ...expr, type };
  return call("widenNested", [expr, literal(null, type)], type, expr.nullable);
}
