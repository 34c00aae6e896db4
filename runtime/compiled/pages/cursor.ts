// A cursor is a checksum, a hash of its order, and its keys as JSON in base64url. Applications hand cursors out, so
// later releases must go on reading this form.
import { fail } from "../../contract/errors.js";
import type { PageKey } from "../../contract/pages.js";
import type { Scalar } from "../../contract/statement.js";
import { type Check, refuse } from "../checks.js";
import { parseKey, spellKey } from "./keys.js";

const HASH_LENGTH = 7;

/** FNV-1a, which any change of one character changes. It finds accidents, and is no signature. */
export function hashOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return (hash >>> 0).toString(36).padStart(HASH_LENGTH, "0");
}

/** `btoa` takes only Latin-1, so JSON's escapes stand for all but ASCII. */
function encode(keys: readonly (string | null)[]): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const ascii = JSON.stringify(keys).replace(/[^ -~]/g, escape);
  return btoa(ascii).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function decode(text: string): unknown {
  try {
    return JSON.parse(atob(text.replaceAll("-", "+").replaceAll("_", "/")));
  } catch {
    return undefined;
  }
}

export const checkCursor: Check<string | null> = (value, label) => {
  if (value === null || value === undefined) return null;
  return typeof value === "string" ? value : refuse(value, label, "the `next` of a page, null or undefined");
};

/** The cursor after the row whose keys have these cells. `order` is a result of `hashOf`. */
export function writeCursor(order: string, keys: readonly PageKey[], cells: readonly unknown[]): string {
  const body = order + encode(keys.map((key, i) => spellKey(key, cells[i])));
  return hashOf(body) + body;
}

/** The keys' values. Anyone can work out a checksum, so each is still checked against its type. */
export function readCursor(order: string, keys: readonly PageKey[], cursor: string, label: string): Scalar[] {
  const damaged = (): never => fail("BAD_VALUE", `${label} is a damaged cursor. Pass the \`next\` of a page as it is.`);
  const body = cursor.slice(HASH_LENGTH);
  if (!cursor.startsWith(hashOf(body))) damaged();
  if (!body.startsWith(order)) {
    fail("BAD_VALUE", `${label} is a cursor that was made under another order. Start again with no cursor.`);
  }
  const given = decode(body.slice(HASH_LENGTH));
  if (!Array.isArray(given) || given.length !== keys.length) return damaged();
  return keys.map((key, i) => {
    const value = parseKey(key, given[i]);
    return value === undefined ? damaged() : value;
  });
}
