// Between rows and lists: `nest`, `nestJoin` and `unnest`.
import { fail, failSilently, type Span } from "../../diagnostics/diagnostic.js";
import {
  ascending,
  cases,
  columnFor,
  COUNT,
  integer,
  isStoredPart,
  literal,
  newColumn,
  onlyIf,
  test,
  windowOf,
} from "../../plan/build.js";
import type { Column, Expr, SortKey } from "../../plan/expr.js";
import { fieldOf, lengthOf, listOf, structOf, widenNested } from "../../plan/nested.js";
import type { Relation } from "../../plan/relation.js";
import { subquery } from "../../plan/subqueries/build.js";
import { withinLimits } from "../../plan/type-limits.js";
import { isNested, listOfType, type ListType } from "../../plan/types.js";
import { isUnique } from "../../plan/unique.js";
import { keyText } from "../expand.js";
import { wrongType } from "../expect.js";
import { resolveTerm } from "../expression.js";
import { except, findColumn, type Frame, requireDistinctNames } from "../frame.js";
import { collect } from "../functions/aggregates.js";
import { matchesOf } from "../functions/subqueries.js";
import { RowScope } from "../scope.js";
import { selectColumns, selectOne } from "../selectors.js";
import type { Step, Verb } from "../step.js";
import { Summary } from "../summary.js";
import { matchingOf } from "./join-keys.js";
import { requireKeys } from "./window-options.js";

function objectOf(columns: readonly Column[], span: Span): Expr {
  if (!columns.length) fail(span, "This leaves no column to put in the list.");
  const object = structOf(columns.map((column) => [column.name, column]));
  withinLimits(object.type, span);
  return object;
}

function nestJoin(step: Step): Frame {
  const { context, frame, span } = step;
  const source = step.args[0]!;
  const matching = matchingOf(step, resolveTerm);
  const name =
    step.text("$name") ??
    (source.kind === "name" ? source.name : fail(span, "The new column needs a name.", 'Add { $name: "posts" }.'));
  if (findColumn(frame.columns, name)) {
    fail(step.options.get("$name")?.span ?? span, `There is already a column \`${name}\`.`, "Give another $name.");
  }
  const { right, keys } = matching;
  const object = objectOf(
    except(
      right.columns,
      keys.map((key) => key.right),
    ),
    source.span,
  );
  const type = withinLimits(listOfType(object), span);
  const expr: Expr = { kind: "aggregate", fn: "list", args: [object], order: right.order, type, nullable: false, span };
  const value = columnFor(name, expr);
  const { relation: input, outer, args } = matchesOf(matching, frame.columns);
  const relation: Relation = { kind: "group", input, keys: [], aggregates: [{ column: value, expr }] };
  const rows = new RowScope(context, frame);
  rows.assign(name, { ...subquery({ relation, outer, value }, args), span }, source.span);
  return rows.frame;
}

function nest(step: Step): Frame {
  const { context, frame, span } = step;
  const given = step.args[0]!;
  if (given.kind !== "object") fail(given.span, "`nest` needs a name for the list.", "Write nest({ data: [a, b] }).");
  const lists = context.all(given.entries, ({ key, value }) => ({
    name: key ? keyText(context, key) : fail(value.span, "Nothing can be spread here."),
    columns: selectColumns(step, [value]),
    place: key!.span,
  }));
  const keys = except(
    frame.columns,
    lists.flatMap(({ columns }) => columns),
  );
  requireKeys(keys, step.name, span);
  const summary = new Summary(context, frame, keys, step.name);
  const grouping = summary.grouping(step);
  const values = lists.map(({ columns, place }) => collect(grouping, objectOf(columns, place), place));
  requireDistinctNames([...keys, ...values.map((value, i) => columnFor(lists[i]!.name, value))], given.span);
  lists.forEach(({ name, place }, i) => summary.add(name, values[i]!, place));
  const size = grouping.reduce("countRows", [], COUNT);
  // As in tidyr, the combinations come in the order of their first rows.
  const position = frame.order.length ? summary.rows.hide("position", rowNumberOf(frame)) : undefined;
  const first = position && grouping.reduce("min", [position], COUNT);
  const rows = new RowScope(context, summary.finish(frame.groups.filter((name) => findColumn(keys, name))));
  if (!keys.length) rows.keep(test("greater", size, integer(0)));
  return { ...rows.frame, order: first && keys.length ? [continuing(frame.order, first)] : [] };
}

const rowNumberOf = ({ order }: Frame): Expr => windowOf("rowNumber", [], COUNT, { partition: [], order });

/** A key that gives an order just when `order` does. */
const continuing = (order: readonly SortKey[], key: Expr): SortKey => ({
  ...ascending(key),
  optional: order.every(({ optional }) => optional),
});

/** The frame's order with no ties, so that the items of two rows do not mix. */
function strictOrder(rows: RowScope): readonly SortKey[] {
  const { relation, order } = rows.frame;
  const keys = order.flatMap(({ expr, guard }) => (guard.length ? [] : [expr as Column]));
  if (!order.length || isUnique(relation, keys)) return order;
  return [...order, continuing(order, rows.hide("position", rowNumberOf(rows.frame)))];
}

/**
 * Gives `rows` one row for each item of `list`, and continues its order by their positions. With `keepEmpty`, a list
 * that is null or empty gives one row, where both results are null.
 */
export function unnested(rows: RowScope, list: Expr, keepEmpty = false): { item: Column; position: Expr } {
  const own = (list.type as ListType).item;
  const order = strictOrder(rows);
  const given = rows.hide("list", list);
  const hasItems = test("greater", lengthOf(given), integer(0));
  const type = listOfType({ ...own, nullable: own.nullable || keepEmpty });
  const filler = widenNested(listOf([literal(null, own.type)]), type);
  const items = keepEmpty ? rows.hide("list", { ...cases([[hasItems, given]], filler), type }) : given;
  const stored = (own.type.kind === "real" || isNested(own.type)) && isStoredPart(list);
  const item = newColumn("item", type.item, { stored, uncollated: true });
  const position = newColumn("position", COUNT, { bits: 31 });
  rows.frame = {
    ...rows.frame,
    relation: { kind: "unnest", input: rows.frame.relation, list: items, item, position },
    order: order.length ? [...order, continuing(order, position)] : [],
  };
  return { item, position: keepEmpty ? onlyIf(hasItems, position) : position };
}

function unnest(step: Step): Frame {
  const { context, frame, span } = step;
  const source = step.args[0]!;
  const column = selectOne(step, source, step.name);
  if (context.poisoned.has(column.id)) failSilently();
  if (column.type.kind !== "list") {
    const hint =
      column.type.kind === "struct" ? `For its fields, write mutate({ name: ${column.name}.name }).` : undefined;
    wrongType({ span: source.span, type: column.type }, step.name, "a list", hint);
  }
  const rows = new RowScope(context, frame);
  const { item, position } = unnested(rows, column, step.flag("$keepEmpty"));
  const named = (name: string, expr: Expr, declaredAt?: Span): Column => ({
    ...rows.hide(name, expr),
    name,
    declaredAt,
  });
  const parts =
    item.type.kind === "struct"
      ? item.type.fields.map((field) => named(field.name, fieldOf(item, field), column.declaredAt))
      : [named(column.name, item, column.declaredAt)];
  const index = step.text("$index");
  const columns = frame.columns.flatMap((each) => (each === column ? parts : [each]));
  if (index !== undefined) columns.push(named(index, position, step.options.get("$index")!.span));
  requireDistinctNames(columns, span);
  return { ...rows.frame, columns };
}

export const nestingVerbs: readonly Verb[] = [
  {
    usage: "nestJoin(other, by?)",
    summary: "Adds a list of the matching rows, as objects in the other side's order.",
    options: ["$name", "$nullsMatch"],
    apply: nestJoin,
  },
  {
    usage: "nest(lists)",
    summary: "One row for each combination of the other columns, with these as a list of objects.",
    apply: nest,
  },
  {
    usage: "unnest(column)",
    summary: "One row for each item of a list. The fields of an object become columns.",
    options: ["$keepEmpty", "$index"],
    apply: unnest,
  },
];
