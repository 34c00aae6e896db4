// An index of Postgres has its nulls at the high end, so it cannot give the highest values first and the nulls last.
// The first rows by an indexed column that may be null are read in two parts, each of which the index serves.
//
//     SELECT … FROM t ORDER BY x DESC NULLS LAST LIMIT 20
//     SELECT … FROM ((SELECT … FROM t WHERE x IS NOT NULL ORDER BY x DESC LIMIT 20)
//       UNION ALL (SELECT … FROM t WHERE x IS NULL LIMIT 20)) ORDER BY x DESC NULLS LAST LIMIT 20
//
// Each of the first 20 rows is among the first 20 of its part.
import { apply, integer, isNotNull, isNull, knownNumber, nonNull } from "../../plan/build.js";
import { type Column, conjunctsOf, type Expr } from "../../plan/expr.js";
import { indexesOf, type Origin, originOf } from "../../plan/optimize/columns.js";
import { comparisonIn, isMovable, without } from "../../plan/optimize/conditions.js";
import { isCorrelated } from "../../plan/optimize/summaries.js";
import {
  columnsOf,
  exprsOf,
  filter,
  type Limit,
  type Relation,
  rewrite,
  type Shared,
  spineOf,
} from "../../plan/relation.js";

/** Whether it reads tables row by row, so that a limit can stop it early. */
function isStreamed(relation: Relation): boolean {
  const { base, steps } = spineOf(relation);
  if (base.kind !== "scan" || base.source.kind !== "table") return false;
  return steps.every((step) => {
    if (!exprsOf(step).every(isMovable)) return false;
    if (step.kind === "join") return (step.how === "inner" || step.how === "left") && isStreamed(step.right);
    return step.kind === "match" ? isStreamed(step.right) : step.kind === "filter" || step.kind === "extend";
  });
}

/** The fields of the key's table that the filters give one value. */
function fixedFields(input: Relation, { scan }: Origin): string[] {
  const conditions = spineOf(input).steps.flatMap((step) =>
    step.kind === "filter" ? conjunctsOf(step.condition) : [],
  );
  return conditions.map(comparisonIn).flatMap((test) => {
    const subject = test?.fn === "equal" ? without("asRead", test.subject) : undefined;
    const origin = subject?.kind === "column" ? originOf(input, subject) : undefined;
    return origin?.scan === scan ? [origin.field.name] : [];
  });
}

/** Whether an index has the rows in the key's order, and no other index finds them by a filter. */
function isServed(input: Relation, origin: Origin): boolean {
  if (!origin.field.column.nullable) return false;
  const fixed = fixedFields(input, origin);
  const indexes = indexesOf(origin.scan);
  const hasLookup = indexes.some(([first]) => fixed.includes(first!));
  return indexes.some((parts) => {
    const position = parts.findIndex((field) => !fixed.includes(field));
    return parts[position] === origin.field.name && (position > 0 || !hasLookup);
  });
}

function rowsNeeded(count: Expr, offset: Expr | undefined): Expr {
  if (!offset) return count;
  const [a, b] = [knownNumber(count), knownNumber(offset)];
  return a === undefined || b === undefined ? apply("add", count, offset) : integer(a + b);
}

function inTwoParts(step: Limit): Relation {
  const { input, order, count, offset, guard } = step;
  const [first, ...others] = order;
  if (!first || !count || guard.length || first.guard.length) return step;
  if (!first.expr.nullable || first.descending === Boolean(first.nullsFirst) || first.expr.kind !== "column") {
    return step;
  }
  const origin = isStreamed(input) ? originOf(input, first.expr) : undefined;
  if (!origin || !isServed(input, origin) || isCorrelated(input)) return step;

  const stored: Column = origin.field.column;
  const columns = columnsOf(input);
  const part = (condition: Expr, keys: Limit["order"]): Shared => ({
    relation: { kind: "limit", input: filter(input, condition), order: keys, count: rowsNeeded(count, offset), guard },
    columns,
  });
  const arms = [
    part(isNotNull(stored), [{ ...first, expr: nonNull(first.expr) }, ...others]),
    part(isNull(stored), others),
  ];
  return { ...step, input: { kind: "combine", operator: "unionAll", arms, columns } };
}

export const readNullsApart = (root: Relation): Relation =>
  rewrite(root, (step) => (step.kind === "limit" ? inTwoParts(step) : step));
