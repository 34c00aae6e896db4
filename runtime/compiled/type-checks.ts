// The check of a type that is known only at run time, as for `copyTo`. For a chain, the build names the checks.
import { type ColumnType, isNested, type SimpleKind, type Typed } from "../contract/column-types.js";
import * as checks from "./checks.js";
import { checkArray, checkStruct, inJson } from "./nested-checks.js";

const SIMPLE_CHECKS: Readonly<Record<SimpleKind | "json", checks.Check>> = {
  text: checks.checkText,
  uuid: checks.checkUuid,
  integer: checks.checkInteger,
  bigint: checks.checkBigint,
  real: checks.checkReal,
  boolean: checks.checkBoolean,
  date: checks.checkDate,
  timestamp: checks.checkTimestamp,
  json: checks.checkJson,
  bytes: checks.checkBytes,
};

function memberCheck({ type }: Typed): checks.Check<string> {
  const check = checkOfType(type);
  return isNested(type) || type.kind === "json" ? (check as checks.Check<string>) : inJson(check);
}

export function checkOfType(type: ColumnType): checks.Check {
  switch (type.kind) {
    case "decimal":
      return checks.checkStoredDecimal(type.precision!, type.scale!);
    case "enum":
      return checks.checkEnum(type.labels);
    case "list":
      return checkArray(memberCheck(type.item), type.item.nullable);
    case "struct":
      return checkStruct(type.fields.map((field) => [field.name, memberCheck(field), field.nullable]));
    default:
      return SIMPLE_CHECKS[type.kind];
  }
}
