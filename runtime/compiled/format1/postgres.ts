import type { Engine } from "../../contract/driver.js";
import type { Place, SlotType } from "../../contract/statement.js";
import { withTables } from "./common.js";

/** Quoted text and comments are matched only to be skipped. */
const TOKENS = /\bE'(?:[^'\\]|\\.|'')*'|'[^']*'|"[^"]*"|--[^\n]*|\/\*.*?\*\/|(\$\w*\$).*?\1|(?<!\w)\$(\d+)/gs;

export const upgradePostgres: Engine["upgrade"] = (statement) => {
  const { text, slots } = statement;
  const places: Place[] = [];
  const types: Record<number, SlotType> = {};
  for (const { 0: token, 2: position, index: start } of text.matchAll(TOKENS)) {
    if (!position) continue;
    const index = Number(position) - 1;
    const end = start + token.length;
    places.push([start, end, index]);
    if (text.startsWith("::text::json", end)) types[slots[index]!] = "rows";
    // Only text and enums went without a cast.
    if (!text.startsWith("::", end)) types[slots[index]!] = "text";
  }
  return { ...withTables(statement), places, types };
};
