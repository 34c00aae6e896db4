import type { Value } from "../../contract/statement.js";
import { toHex } from "../hex.js";

/** For `json_each`. `JSON.stringify` alone refuses bigints, and turns Infinity into null. */
function json(value: Value | undefined): string {
  if (Array.isArray(value)) return `[${value.map(json)}]`;
  if (ArrayBuffer.isView(value)) return `"${toHex(value as Uint8Array)}"`;
  return typeof value === "string" ? JSON.stringify(value) : `${value ?? null}`.replace("Infinity", "9e999");
}

export function bind(value: Value | undefined): unknown {
  if (typeof value === "boolean") return Number(value);
  return Array.isArray(value) ? json(value) : value;
}
