// MariaDB 10.11 can index neither a LONGTEXT nor text from JSON for a join, and so tries every pair of rows. It does index
// a short text of a materialized CTE. So one side of a join on text with no declared index gains the start of its key.
//
//     SELECT … FROM a JOIN b ON a.k = b.k
//     WITH c AS (SELECT *, LEFT(k, 190) AS key_start FROM b LIMIT …)
//     SELECT … FROM a JOIN c ON a.k = c.k AND LEFT(a.k, 190) = c.key_start
//
// Equal texts have equal starts. MySQL joins by hashing, and passes over what stands in a comment for MariaDB.
import { and } from "../../plan/build.js";
import { type Column, conjunctsOf, type Expr, isUncollated } from "../../plan/expr.js";
import { idsOf, indexesOf, type Origin, originOf } from "../../plan/optimize/columns.js";
import { mayBeFew } from "../../plan/optimize/sizes.js";
import { isCorrelated } from "../../plan/optimize/summaries.js";
import { columnsOf, Extender, type Join, type Match, type Relation, rewrite } from "../../plan/relation.js";
import type { Addition, Select } from "../../plan/select.js";
import { BOOLEAN, TEXT } from "../../plan/types.js";
import type { Spelling } from "../../sql/dialect.js";
import { tableName } from "../../sql/select-scope.js";
import { fn, LEVEL, pieces, sql, type Sql } from "../../sql/text.js";
import { own } from "../optimize.js";
import { backquoted } from "./types.js";

/** Of four bytes each, this many characters fit a key. */
const startOf = (text: Sql): Sql => sql`LEFT(${text}, 190)`;

const keyStarts = new WeakSet<object>();

/** The start of a key. Text from no table takes the collation of the column that it is to meet, through an empty subquery. */
function keyStart(key: Column, { scan: { source }, field }: Origin): Expr {
  const table = source.kind === "table" ? tableName({ quote: backquoted }, source) : "";
  const none = `/*M! (SELECT ${backquoted(field.name)} FROM ${table} LIMIT 0), */ `;
  const spelling: Spelling = (text) =>
    startOf(isUncollated(key) ? fn("COALESCE", pieces([none, sql`JSON_UNQUOTE(JSON_QUOTE(${text}))`])) : text);
  keyStarts.add(spelling);
  return own(TEXT, [key], spelling);
}

const startsAlike: Spelling = (text, start) =>
  pieces(["/*M! ", startOf(text), " = ", start, " AND */ TRUE"], LEVEL.and);

/** The pairs of columns that the condition requires to be equal, that of `keyed` first. */
function pairsIn(condition: Expr, keyed: Relation): [Column, Column][] {
  const ids = idsOf(columnsOf(keyed));
  return conjunctsOf(condition).flatMap((part): [Column, Column][] => {
    const [a, b] = part.kind === "call" && part.fn === "equal" ? part.args : [];
    if (a?.kind !== "column" || b?.kind !== "column" || ids.has(a.id) === ids.has(b.id)) return [];
    return [ids.has(a.id) ? [a, b] : [b, a]];
  });
}

const leadsIndex = (origin: Origin | undefined): boolean =>
  origin !== undefined && indexesOf(origin.scan).some(([first]) => first === origin.field.name);

function withKeyStart(step: Join | Match): Relation {
  const isInner = step.kind === "join" && step.how === "inner";
  if (step.kind === "join" && !isInner && step.how !== "left") return step;
  // With few rows on the left, the right side may have an index that nobody declared, which a CTE would hide.
  const keysLeft = mayBeFew(step.input) && !mayBeFew(step.right);
  if (keysLeft && !isInner) return step;
  const [keyed, other] = keysLeft ? [step.input, step.right] : [step.right, step.input];
  const pairs = pairsIn(step.condition, keyed);
  const hasIndex = ([a, b]: [Column, Column]): boolean =>
    leadsIndex(originOf(keyed, a)) || (isInner && leadsIndex(originOf(other, b)));
  if (!pairs.length || pairs.some(hasIndex) || pairs.some(([key]) => key.type.kind !== "text")) return step;

  const [key, sought] = pairs[0]!;
  const origin = originOf(other, sought);
  if (origin?.scan.source.kind !== "table" || isCorrelated(step)) return step;
  // These would end the comment.
  if (JSON.stringify([origin.scan.source, origin.field.name, key.name, sought.name]).includes("*/")) return step;
  const rows = new Extender(keyed);
  const start = rows.add("key_start", keyStart(key, origin));
  const condition = and([step.condition, own(BOOLEAN, [sought, start], startsAlike)]);
  return keysLeft ? { ...step, input: rows.relation, condition } : { ...step, right: rows.relation, condition };
}

export const withKeyStarts = (root: Relation): Relation =>
  rewrite(root, (step) => ("right" in step ? withKeyStart(step) : step));

/** Whether the select is about to be joined by the start of a key that it computes. */
export const offersKeyStart = ({ definitions }: Select, { side }: Addition): boolean =>
  side !== undefined &&
  [...definitions.values()].some((expr) => expr.kind === "call" && keyStarts.has(expr.spelling ?? expr));
