import type { Value } from "../../contract/statement.js";

/** For `json_each`. `JSON.stringify` alone refuses bigints, and turns Infinity into null. */
function json(value: Value | undefined): string {
  if (Array.isArray(value)) return `[${value.map(json)}]`;
  if (ArrayBuffer.isView(value)) return `"${Buffer.from(value).toString("hex")}"`;
  return typeof value === "string" ? JSON.stringify(value) : `${value ?? null}`.replace("Infinity", "9e999");
}

export const bind = (value: Value | undefined): unknown =>
  typeof value === "boolean" ? +value : Array.isArray(value) ? json(value) : value;
