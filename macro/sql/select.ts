// Prints one SELECT.
import { alwaysAggregates, type Expr, mapKeys, type SortKey } from "../plan/expr.js";
import type { QueryPlan } from "../plan/relation.js";
import type { Select } from "../plan/select.js";
import type { CteCatalog, Output, Surroundings } from "./ctes.js";
import type { Dialect, Operand } from "./dialect.js";
import { lockClause } from "./lock.js";
import { SelectScope } from "./select-scope.js";
import { atom, identity, joined, list, NOTHING, optional, pieces, type Sql } from "./text.js";

const MAX_LINE = 100;

/** Takes an output and its position. */
export type Finish = (value: Operand, index: number) => Sql;

export interface SelectRequest {
  readonly outputs: readonly Output[];
  readonly optional?: QueryPlan["optional"];
  /** A line break and the indentation. */
  readonly line: string;
  /** The order of the result. A subquery has none. */
  readonly order?: readonly SortKey[];
  /** Puts each output in the form that its reader needs. */
  readonly finish?: Finish;
  /** Whether the select list starts with `*`, which gives more than `outputs`. */
  readonly star?: boolean;
  /** Set within a subquery. */
  readonly around?: Surroundings;
}

interface Item {
  readonly name: string;
  readonly expr: Expr;
}

/** The items of a select list, each with an alias unless it is the field of that name. */
export function selectList(
  dialect: Dialect,
  scope: SelectScope,
  items: readonly Item[],
  finish: Finish,
): { values: Sql[]; labelled: Sql[] } {
  const isOwnName = ({ name, expr }: Item): boolean =>
    expr.kind === "column" && scope.select.owners.has(expr.id) && scope.fieldName(expr) === name;
  // ORDER BY prefers an alias to a field of the same name, and on some engines WHERE and GROUP BY do too.
  for (const item of items) if (!isOwnName(item)) scope.shadowed.add(item.name.toLowerCase());
  const operands = items.map(({ expr }) => scope.expressions.print(expr));
  const values = operands.map(finish);
  const labelled = values.map((value, i) => {
    const plain = isOwnName(items[i]!) && value === operands[i] && !value.bare && !scope.labelsFields;
    return plain ? value : pieces([value, ` AS ${dialect.quote(items[i]!.name)}`]);
  });
  return { values, labelled };
}

export function printSelect(dialect: Dialect, catalog: CteCatalog, select: Select, request: SelectRequest): Sql {
  const { outputs, line, order = [], finish = (value: Operand): Sql => value } = request;
  const { groupBy, distinctOn, limit } = select;
  const scope = new SelectScope(dialect, catalog, select, undefined, [], request.around, outputs);
  const { expressions } = scope;
  const items = outputs.map(({ column, name }) => ({ name, expr: select.inline(column) }));
  const keys = mapKeys(limit?.order.length ? limit.order : (distinctOn?.order ?? order), (expr) => select.inline(expr));
  let { values, labelled } = selectList(dialect, scope, items, finish);

  // With DISTINCT, a sort key must be selected just as it is.
  const isAltered = keys.length > 0 && items.some(({ expr }, i) => values[i] !== expressions.print(expr));
  const distinct =
    !isAltered && !dialect.avoidsDistinct?.(select) && isPlainDistinct(select, scope, items, keys, dialect);
  if (distinct) {
    const canonical: Finish = (value, i) => (finish(value, i) === value ? dialect.canonical(value) : finish(value, i));
    ({ values, labelled } = selectList(dialect, scope, items, canonical));
  }
  if (request.optional) {
    const { from, guard } = request.optional;
    labelled = labelled.map((item, i) => (i < from ? item : optional(guard, item)));
  }
  if (groupBy?.length === 0 && !items.some(({ expr }) => alwaysAggregates(expr))) {
    labelled.push(atom("COUNT(*) AS one_row"));
  }
  if (scope.unnesting && !scope.unnesting.from) labelled.push(pieces([scope.unnesting.position, " AS tc_position"]));
  if (request.star) labelled.unshift(atom("*"));
  if (!labelled.length) labelled.push(atom("1 AS one"));

  const goesByAlias = ({ expr }: Item): boolean =>
    expr.kind !== "column" || (distinct && Boolean(dialect.prefersColumns));
  const aliases = new Map(
    keys.length ? items.flatMap((item, i) => (goesByAlias(item) ? [[identity(values[i]!), item.name]] : [])) : [],
  );
  const byAlias = (key: Sql): Sql => {
    const alias = aliases.size ? aliases.get(identity(key)) : undefined;
    return alias === undefined ? key : atom(dialect.quote(alias));
  };
  const groupKeys = (exprs: readonly Expr[]): Sql[] => exprs.map((expr) => dialect.groupKey(expressions.print(expr)));
  const firstBy = groupKeys(distinctOn?.keys ?? []);
  const orderBy = list(`${line}ORDER BY `, ", ", unique([...firstBy, ...expressions.sortItems(keys, byAlias)]));
  const print = (expr?: Expr): Operand | undefined => expr && expressions.print(expr);
  const { count, offset } = limit ?? {};
  const rows = count || offset ? pieces([line, dialect.limit(print(count), print(offset))]) : NOTHING;

  const keyword = distinctOn
    ? pieces(["SELECT DISTINCT ON (", joined(firstBy), ")"])
    : distinct
      ? "SELECT DISTINCT"
      : "SELECT";
  const long = joined(labelled).length > MAX_LINE && labelled.length > 1;
  return pieces([
    keyword,
    list(long ? `${line}  ` : " ", long ? `,${line}  ` : ", ", labelled),
    scope.source(line),
    distinct ? NOTHING : groupByClause(dialect, select, unique(groupKeys(groupBy ?? [])), line),
    scope.clause("HAVING", select.having, line),
    // An order that only an optional limit needs is left out with it.
    order.length
      ? pieces([orderBy, optional(limit?.guard ?? [], rows)])
      : optional(limit?.guard ?? [], pieces([orderBy, rows])),
    lockClause(dialect, scope, line),
  ]);
}

function groupByClause(dialect: Dialect, { totals }: Select, keys: readonly Sql[], line: string): Sql {
  if (!totals) return list(`${line}GROUP BY `, ", ", keys);
  const sets = dialect.totalsKeys?.(totals, keys) ?? pieces([`${totals.toUpperCase()} (`, joined(keys), ")"]);
  return pieces([`${line}GROUP BY `, sets]);
}

const unique = (texts: readonly Sql[]): Sql[] =>
  texts.length < 2 ? [...texts] : [...new Map(texts.map((text) => [identity(text), text])).values()];

/** A grouping is a SELECT DISTINCT if it selects just its keys, and sorts by nothing else. */
function isPlainDistinct(
  select: Select,
  scope: SelectScope,
  items: readonly Item[],
  keys: readonly SortKey[],
  dialect: Dialect,
): boolean {
  if (!select.groupBy?.length || select.aggregates || select.windowed.size || select.distinctOn) return false;
  const { expressions } = scope;
  const identities = (exprs: readonly Expr[]): Set<string> =>
    new Set(exprs.map((expr) => identity(dialect.canonical(expressions.print(expr)))));
  const selected = identities(items.map(({ expr }) => expr));
  const grouped = identities(select.groupBy);
  if (selected.size !== grouped.size || ![...selected].every((each) => grouped.has(each))) return false;
  return keys.every(({ expr }) => expr.kind !== "choice" && selected.has(identity(expressions.sortKey(expr))));
}
