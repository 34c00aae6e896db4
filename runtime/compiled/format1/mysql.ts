import type { Engine } from "../../contract/driver.js";
import type { Feature, Mark, Place, Role, SlotType } from "../../contract/statement.js";
import { rowMarksIn, withTables } from "./common.js";

/** Quoted text and comments are matched only to be skipped. */
const TOKENS = /'(?:[^'\\]|\\.)*'|"[^"]*"|`[^`]*`|(?:--\s|#)[^\n]*|\/\*.*?\*\/|\?|;\n/gs;
const UPSERT = "\nON DUPLICATE KEY UPDATE ";
const STAGING = "INSERT INTO tidychain_changes\n";

const FEATURES: readonly (readonly [Feature, RegExp])[] = [
  ["subquery", /.\bSELECT\b/is],
  ["window", /\bOVER\b/i],
  ["schema", /\b(?:FROM|JOIN|UPDATE) `(?:[^`]|``)*`\./],
  ["warning", /CONCAT\(|REPEAT\(|REPLACE\(|REGEXP|INTERVAL|AS DECIMAL/],
  ["upsertFromChain", / AS tidychain_rows\nON DUPLICATE KEY UPDATE /],
];

/** The marks that the placeholder at `at` may need. That of an item counts only if its value is a list. */
function markAround(text: string, at: number): Mark | undefined {
  const before = text.slice(Math.max(at - 20, 0), at);
  const after = text.slice(at, at + 24);
  const alone = { start: at, end: at + 1 };
  if (/^\? (PRECEDING|FOLLOWING)/.test(after)) return { kind: "frame", ...alone };
  const isRight = / [<>]=? CAST\($/.test(before) && /^\? AS DOUBLE\)(?! [-+*/%])/.test(after);
  const isLeft = /(?<![-+*/%] |-)CAST\($/.test(before) && /^\? AS DOUBLE\) [<>]=? /.test(after);
  if (isRight || isLeft) return { kind: "bound", ...alone };

  const opening = /IN \(((?:CAST\(|LEFT\()*)$/.exec(before)?.[1];
  if (opening === undefined) return undefined;
  let end = at;
  for (let depth = opening.split("(").length; end < text.length; end++) {
    if (text[end] === "(") depth++;
    if (text[end] === ")") depth--;
    if (!depth) break;
  }
  // In a list of several values, each stands for itself.
  return text.slice(at + 1, end).includes("?") ? undefined : { kind: "item", start: at - opening.length, end };
}

function roleOf(sql: string, isBulk: boolean): Role {
  if (sql.startsWith("SET ")) return "check";
  if (/^(DROP|CREATE) /.test(sql) || sql.startsWith(STAGING)) return "prepare";
  if (sql.startsWith("SELECT ")) return "read";
  return isBulk && sql.includes(UPSERT) ? "writeRows" : "write";
}

function scriptMarks(text: string, breaks: readonly number[], isBulk: boolean): Mark[] {
  const steps = [...breaks, text.length].map((end, index) => {
    const start = index ? breaks[index - 1]! + ";\n".length : 0;
    return { kind: "step" as const, role: roleOf(text.slice(start, end), isBulk), start, end };
  });
  const staging = steps.find(({ start }) => text.startsWith(STAGING, start));
  const planned = staging ?? steps.find(({ role }) => role !== "check")!;
  const start = planned.start + (staging ? STAGING.length : 0);
  const marks: Mark[] = [...steps, { kind: "plan", start, end: planned.end }];
  const lastId = text.length - "LAST_INSERT_ID()".length;
  if (text.endsWith("= LAST_INSERT_ID()")) marks.push({ kind: "lastId", start: lastId, end: text.length });
  return isBulk ? [...marks, ...rowMarksIn(text)] : marks;
}

export const upgradeMysql: Engine["upgrade"] = (statement, chain, bulk) => {
  const { text, slots } = statement;
  const places: Place[] = [];
  const breaks: number[] = [];
  const types: Record<number, SlotType> = {};
  for (const { 0: token, index } of text.matchAll(TOKENS)) {
    if (token === ";\n") breaks.push(index);
    if (token !== "?") continue;
    if (text.startsWith("? AS DECIMAL(", index)) types[slots[places.length]!] = "decimal";
    places.push([index, index + 1, places.length]);
  }

  const marks = chain.writes ? scriptMarks(text, breaks, !!bulk) : [];
  marks.push(...places.flatMap(([start]) => markAround(text, start) ?? []));
  const limit = /\nLIMIT [^\n]*$/.exec(text);
  if (limit) marks.push({ kind: "limit", start: limit.index + 1, end: text.length });
  marks.sort((a, b) => a.start - b.start);

  const features = FEATURES.flatMap(([feature, pattern]) => (pattern.test(text) ? [feature] : []));
  return { ...withTables(statement), places, marks, types, features };
};
