// A statement and its parameters, as the message that Spark runs.
import type { Request } from "../../contract/request.js";
import type { Param } from "../../engines/spark/values.js";

function literalOf(param: Param): object {
  if (param === null) return { absent: { untyped: {} } };
  if (typeof param === "string") return { text: param };
  if (typeof param === "boolean") return { boolean: param };
  if (typeof param === "number") return { double: param };
  if (typeof param === "bigint") {
    // LIMIT and its kin refuse a BIGINT.
    return BigInt.asIntN(32, param) === param ? { int: Number(param) } : { long: String(param) };
  }
  return ArrayBuffer.isView(param) ? { bytes: param } : { decimal: param };
}

/** `params[0]` is bound to `:p1`, and so on. One that is `undefined` is left out. */
export function planOf(text: string, params: readonly unknown[], { wants, writes, explain }: Request): object {
  const named: Record<string, object> = {};
  params.forEach((param, index) => {
    if (param !== undefined) named[`p${index + 1}`] = { literal: literalOf(param as Param) };
  });
  const relation = { sql: { text, named } };
  const takesOne = wants === "first" && !writes && !explain;
  return { relation: takesOne ? { limit: { of: relation, rows: 1 } } : relation };
}
