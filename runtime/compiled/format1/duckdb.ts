import type { Engine } from "../../contract/driver.js";
import type { Mark, SlotType, Statement } from "../../contract/statement.js";
import { withTables } from "./common.js";

/** Text, a name and a comment match too, so that nothing within one is taken for a call. */
const FILE_CALL =
  /TIDYCHAIN_FILE\((?:\$(\d+)|'((?:[^']|'')*)'), '((?:[^']|'')*)'\)|'[^']*'|"[^"]*"|--.*|\/\*[^]*?\*\//g;
const DEFAULT_ROW = "(DEFAULT) /* for each row */";

const unquoted = (text: string): string => text.replaceAll("''", "'");

function fileMarksIn({ text, slots }: Statement): Mark[] {
  const marks: Mark[] = [];
  for (const { 0: call, 1: position, 2: path = "", 3: spec, index: start } of text.matchAll(FILE_CALL)) {
    if (spec === undefined) continue;
    const where = position ? { slot: slots[Number(position) - 1] } : { path: unquoted(path) };
    marks.push({ kind: "file", ...where, spec: JSON.parse(unquoted(spec)) as object, start, end: start + call.length });
  }
  return marks;
}

function defaultRowMarksIn({ text }: Statement): Mark[] {
  const start = text.indexOf(DEFAULT_ROW);
  return start < 0 ? [] : [{ kind: "row", start, end: start + "(DEFAULT)".length }];
}

export const upgradeDuckdb: Engine["upgrade"] = (statement, _chain, bulk) => {
  const types: Record<number, SlotType> = {};
  for (const [index, slot] of statement.slots.entries()) {
    if (statement.text.includes(`$${index + 1} /* decimal */`)) types[slot] = "decimal";
  }
  const marks = bulk ? defaultRowMarksIn(statement) : fileMarksIn(statement);
  return { ...withTables(statement), types, marks };
};
