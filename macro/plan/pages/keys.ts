// A sort key as a cursor holds it: exactly what the engine sorts by, which may be more than JavaScript reads.
import { keySlots, type PageKey } from "../../../runtime/contract/pages.js";
import { call, literal, orderable, text } from "../build.js";
import type { Column, Expr, KeyForm } from "../expr.js";
import { columnsOf, type Extender } from "../relation.js";
import { type ColumnType, INTEGER, REAL, TEXT } from "../types.js";
import type { Origins } from "./origins.js";

export interface CursorKey {
  /** What the rows are sorted by. */
  readonly column: Column;
  /** What is compared with `given`. */
  readonly compared: Expr;
  /** What a row gives for its cursor. */
  readonly taken: Expr;
  /** The cursor's value, unless the slot `isNull` is 1. */
  readonly given: Expr;
  readonly slots: ReturnType<typeof keySlots>;
  readonly spec: PageKey;
}

/**
 * A timestamp with `storedAs` is sorted by its stored form where a select has that, and else by the instant, which may
 * be coarser. A page must go by one of them throughout: the stored form if the rows still have it, as an index does.
 */
function sortedForm(key: Column, rows: Extender, origins: Origins): [Column, KeyForm | undefined] {
  if (key.type.kind !== "timestamp") return [key, key.type.kind === "real" ? "real" : undefined];
  const definition = origins.definitionOf(key);
  if (definition.kind !== "call" || definition.fn !== "fromStored") return [key, "timestamp"];
  const [stored, storage] = definition.args as [Column, Expr];
  if (!columnsOf(rows.relation).some(({ id }) => id === stored.id)) {
    // Within a call, no dialect takes it for the stored form.
    const instant = call("coalesce", [key, literal(null, key.type)], key.type, key.nullable);
    return [rows.add(key.name, instant), "timestamp"];
  }
  const isText = storage.kind === "literal" && storage.value === "withoutZone";
  return [{ ...stored, nullable: key.nullable }, isText ? "withoutZone" : "real"];
}

/** It may add a column to `rows`. */
export function cursorKey(key: Column, slots: CursorKey["slots"], rows: Extender, origins: Origins): CursorKey {
  const [column, form] = sortedForm(key, rows, origins);
  const compared = orderable(column);
  const bound = (type: ColumnType, wholeness?: number): Expr => ({
    kind: "parameter",
    slot: slots.value,
    type,
    nullable: false,
    wholeness,
  });
  const keyOf = (type: ColumnType, taken: Expr, given: Expr): CursorKey => {
    const spec = { kind: type.kind as PageKey["kind"], name: key.name, nullable: key.nullable };
    return { column, compared, taken, given, slots, spec };
  };
  if (!form) {
    const type = key.type.kind === "enum" ? INTEGER : key.type;
    return keyOf(type, compared, bound(type));
  }
  const taken = call("exactKey", [column, text(form)], form === "real" ? REAL : TEXT);
  if (form !== "real") return keyOf(key.type, taken, call("fromExactKey", [bound(TEXT), text(form), column], key.type));
  // A count since 1970 is an integer as a rule, whose index serves only a whole number.
  return keyOf(REAL, taken, bound(REAL, key.type.kind === "timestamp" ? slots.isWhole : undefined));
}
