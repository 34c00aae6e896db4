// The code that checks a chain's inputs and makes its values.
import { excerpt, type Span } from "../diagnostics/diagnostic.js";
import type { DeclaredColumn } from "../plan/table.js";
import { type ColumnType, isNested, type Typed } from "../plan/types.js";
import { mayBeOmitted } from "../plan/write.js";
import type { Check, Input, Slot, ValueCheck } from "../resolve/parameters.js";
import { capitalized, quoted, quotedList } from "./javascript.js";

const SIMPLE_CHECKS = {
  count: "checkCount",
  position: "checkPosition",
  share: "checkShare",
  zone: "checkZone",
  cursor: "checkCursor",
  any: "checkAny",
  anyKind: "checkKind",
  stepKind: "checkStepKind",
  stepKey: "checkStepKey",
  stepPosition: "checkStepPosition",
};

/** The arguments that say how to check an item or a field, and put it in JSON. */
function memberRule({ type, nullable }: Typed, runtime: string): string {
  const check = typeCheck(type, runtime);
  return `${isNested(type) || type.kind === "json" ? check : `${runtime}.inJson(${check})`}, ${nullable}`;
}

function typeCheck(type: ColumnType, runtime: string, compared = false): string {
  if (type.kind === "list") return `${runtime}.checkArray(${memberRule(type.item, runtime)})`;
  if (type.kind === "struct") {
    const rules = type.fields.map((field) => `[${quoted(field.name)}, ${memberRule(field, runtime)}]`);
    return `${runtime}.checkStruct([${rules.join(", ")}])`;
  }
  if (type.kind === "enum") return `${runtime}.checkEnum(${quotedList(type.labels)})`;
  if (type.kind === "decimal" && type.precision !== undefined) {
    return `${runtime}.checkStoredDecimal(${type.precision}, ${type.scale})`;
  }
  if (compared && type.kind === "bigint") return `${runtime}.checkBigintOrFraction`;
  const kind = compared && type.kind === "integer" ? "real" : type.kind;
  return `${runtime}.check${capitalized(kind)}`;
}

function valueCheck({ type, nullable, list, compared }: Omit<ValueCheck, "kind">, runtime: string): string {
  const check = typeCheck(type, runtime, compared);
  return list ? `${runtime}.checkList(${check})` : nullable ? `${runtime}.orNull(${check})` : check;
}

const cellCheck = ({ type, nullable }: DeclaredColumn, runtime: string): string =>
  valueCheck({ type, nullable }, runtime);

/** The runtime's `CopierMaker`. `absent` is the cell of a row that leaves the column out, if it may. */
function copierCode(columns: readonly { name: string; absent?: string }[]): string {
  const lines = columns.map(({ name, absent }, i) => {
    const cell = `row[${quoted(name)}]`;
    const checked = `check${i}(${cell}, "")`;
    return `cells[at + ${i}] = ${absent ? `${cell} === undefined ? ${absent} : ${checked}` : checked};`;
  });
  return `(${columns.map((_, i) => `check${i}`).join(", ")}) => (row, cells, at) => { ${lines.join(" ")} }`;
}

function rowsCheck({ columns, use, distinct }: Extract<Check, { kind: "rows" }>, runtime: string): string {
  const writes = use !== "inline";
  const isDefaulted = (column: DeclaredColumn): boolean => writes && mayBeOmitted(column, use === "upsert");
  const rules = columns.map((column) => {
    const absent = isDefaulted(column) ? ', "default"' : column.nullable ? ", null" : "";
    const check = writes && column.computed ? `${runtime}.refuseComputed` : cellCheck(column, runtime);
    return `[${quoted(column.name)}, ${check}${absent}]`;
  });
  const args = [`[${rules.join(", ")}]`, String(writes)];
  // Reading a column called "constructor" by its name would pick up what every object inherits.
  if (writes && !columns.some(({ name }) => name in Object.prototype)) {
    const absentIn = (column: DeclaredColumn): string | undefined =>
      isDefaulted(column) ? "undefined" : column.nullable ? "null" : undefined;
    args.push(copierCode(columns.map((column) => ({ name: column.name, absent: absentIn(column) }))));
  }
  const check = `${runtime}.checkRows(${args.join(", ")})`;
  if (!distinct) return check;
  const key = distinct.map((name) => columns.findIndex((column) => column.name === name));
  return `${runtime}.withDistinctKeys(${check}, ${columns.length}, [${key.join(", ")}])`;
}

function checkCode(check: Check, runtime: string): string {
  if (check.kind === "value") return valueCheck(check, runtime);
  if (check.kind === "key") return `${runtime}.checkKey(${quotedList(check.keys)})`;
  if (check.kind === "changes") return `${runtime}.checkChanges(${quotedList(check.columns.map(({ name }) => name))})`;
  if ("column" in check) {
    const name = quoted(check.column.name);
    if (check.kind === "hasChange") return `${runtime}.hasChange(${name})`;
    return `${runtime}.checkChange(${name}, ${cellCheck(check.column, runtime)})`;
  }
  return check.kind === "rows" ? rowsCheck(check, runtime) : `${runtime}.${SIMPLE_CHECKS[check.kind]}`;
}

export interface ValuesCode {
  /** Variables that hold what is evaluated at most once. */
  readonly locals: readonly string[];
  /** Checks that are made by a call. They are the same for every evaluation, so they are kept with the chain. */
  readonly checks: readonly string[];
  readonly values: readonly string[];
}

export interface ValuesRequest {
  readonly slots: readonly Slot[];
  readonly access: ReadonlyMap<Input, string>;
  readonly runtime: string;
  /** The expression that holds the result's `checks`. */
  readonly checksAt: string;
  readonly locate: (span: Span) => string;
}

export function valuesCode({ slots, access, runtime, checksAt, locate }: ValuesRequest): ValuesCode {
  const locals = new Map<object, string>();
  const checks: string[] = [];
  const local = (key: object): string => {
    if (!locals.has(key)) locals.set(key, `local${locals.size + 1}`);
    return locals.get(key)!;
  };
  const read = (input: Input): string =>
    input.captured
      ? `(${local(input)} ??= [${read(input.captured.by)}[${input.captured.index}]()])[0]`
      : access.get(input)!;
  const label = ({ syntax }: Input): string => quoted(`\`${excerpt(syntax.span)}\` at ${locate(syntax.span)}`);

  function valueOf(slot: Slot): string {
    switch (slot.kind) {
      case "condition":
        return `(${local(slot)} = ${read(slot.input)} ? 1 : 0)`;
      case "wholeness":
        return `${runtime}.isWhole(${local(slots[slot.of]!)})`;
      case "borrowed":
        return `${runtime}.valuesOf(${read(slot.input)}, ${quoted(slot.source.fingerprint)}, ${label(slot.input)})[${slot.index}]`;
      case "checked": {
        let check = checkCode(slot.check, runtime);
        if (check.endsWith(")")) check = `${checksAt}[${checks.push(check) - 1}]`;
        const code = `${check}(${read(slot.input)}, ${label(slot.input)})`;
        return measured.has(slot) ? `(${local(slot)} = ${code})` : code;
      }
    }
  }

  const measured = new Set(slots.flatMap((slot) => (slot.kind === "wholeness" ? [slots[slot.of]!] : [])));
  const conditions = new Set(slots.flatMap(({ under }) => (under === undefined ? [] : [slots[under]!])));
  const values = slots.map((slot) => {
    const code = slot.kind === "condition" && !conditions.has(slot) ? `(${read(slot.input)} ? 1 : 0)` : valueOf(slot);
    return slot.under === undefined ? code : `${local(slots[slot.under]!)} ? ${code} : null`;
  });
  return { locals: [...locals.values()], checks, values };
}
