import type { Engine } from "../../contract/driver.js";
import type { Mark, Place } from "../../contract/statement.js";
import { withTables } from "./common.js";

/** Text and names had their braces escaped. */
const PARAMETER = /\{(p(\d+)|matched):([\w()]+)\}(?=( AS Array)?)/g;
const JOIN = /(?<=\n *)(LEFT )?JOIN(?= ")|(?<= )IN(?= \(\n +SELECT )/g;
const THEN = ";\n-- and if that found rows:\n";

const SETTINGS: Readonly<Record<string, RegExp>> = {
  join_use_nulls: /\b(LEFT|RIGHT|FULL) JOIN\b/,
  join_default_strictness: /\bJOIN\b/,
  enable_materialized_cte: / AS MATERIALIZED /,
  query_plan_optimize_join_order_limit: /\b1 AS "key(_\d+)?"/,
  allow_push_predicate_ast_for_distributed_subqueries: / IN \(\n/,
  transform_null_in: / IN /,
  precise_float_parsing: /toFloat64/,
  mutations_sync: /rows:\nALTER /,
  lightweight_deletes_sync: /rows:\nDELETE /,
  mutations_execute_nondeterministic_on_initiator: /rows:\n(ALTER|DELETE) /,
  allow_nondeterministic_mutations: /rows:\n(ALTER|DELETE) .* IN \(SELECT /s,
};

function writeMarksIn(text: string, isBulk: boolean): Mark[] {
  const { length } = text;
  const then = text.indexOf(THEN);
  if (then < 0) {
    return [
      { kind: "step", role: isBulk ? "writeRows" : "write", start: 0, end: length },
      { kind: "plan", start: text.indexOf("\n") + 1, end: length },
    ];
  }
  return [
    { kind: "step", role: "count", start: 0, end: then },
    { kind: "plan", start: 0, end: then },
    { kind: "step", role: "write", start: then + THEN.length, end: length },
  ];
}

export const upgradeClickhouse: Engine["upgrade"] = (statement, chain, bulk) => {
  const { text } = statement;
  const places: Place[] = [];
  const marks = chain.writes ? writeMarksIn(text, !!bulk) : [];
  for (const { 0: whole, 1: name, 2: position, 3: type, 4: asList, index: start } of text.matchAll(PARAMETER)) {
    marks.push({ kind: "parameter", type: type!, isList: !!asList, start, end: start + whole.length });
    if (position) places.push([start + 1, start + 1 + name!.length, Number(position) - 1]);
  }
  for (const { 0: words, index: start } of text.matchAll(JOIN)) {
    marks.push({ kind: "join", start, end: start + words.length });
  }
  marks.sort((a, b) => a.start - b.start);
  const settings = Object.keys(SETTINGS).filter((name) => SETTINGS[name]!.test(text));
  return { ...withTables(statement), places, marks, settings, features: /.\bSELECT\b/s.test(text) ? ["subquery"] : [] };
};
