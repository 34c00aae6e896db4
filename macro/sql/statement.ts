// Prints a whole query: its CTEs and its last SELECT.
import type { Measure } from "../plan/capabilities.js";
import type { Expr } from "../plan/expr.js";
import { lower } from "../plan/lower.js";
import type { QueryPlan, Scan } from "../plan/relation.js";
import type { Cte, Select, SelectTree } from "../plan/select.js";
import { CteCatalog, type InnerPrinter, type Output, type Surroundings } from "./ctes.js";
import type { Dialect } from "./dialect.js";
import { ExpressionPrinter } from "./expressions.js";
import { Namespace } from "./names.js";
import { isRecursive, printRecursion } from "./recursion.js";
import { type Finish, printSelect } from "./select.js";
import { outputsBesideStar } from "./star.js";
import { atom, bind, joined, LEVEL, list, NOTHING, optional, pieces, type Sql } from "./text.js";

const OPERATORS: Readonly<Record<string, string>> = {
  unionAll: "UNION ALL",
  union: "UNION",
  intersect: "INTERSECT",
  except: "EXCEPT",
};
const INDENTED = "\n  ";

/** Long enough that an expression never spells a subquery twice, and short enough to stand in one other. */
const A_SUBQUERY = atom(" ".repeat(200));

export function measureFor(dialect: Dialect): Measure {
  const column = atom("a_column");
  // These conversions never grow, and a cut for their length would hide the column from its index.
  const functions = { ...dialect.functions, fromStored: (stored: Sql) => stored, asRead: (stored: Sql) => stored };
  const printer = new ExpressionPrinter(
    { ...dialect, functions, correlates: "anywhere" },
    () => column,
    (_, args) => joined([A_SUBQUERY, ...args]),
  );
  return (expr) => printer.print(expr).length;
}

export function outputsOf(columns: QueryPlan["columns"]): Output[] {
  const names = new Namespace();
  return columns.map((column) => ({ column, name: names.claim(column.name) }));
}

/** `finish` puts each result column in the form that its reader needs: by default, the decoders'. */
export function printQuery(plan: QueryPlan, dialect: Dialect, finish: Finish = dialect.output): Sql {
  const tree = lower(plan, dialect, measureFor(dialect));
  const { ctes, select, columns, order } = tree;
  const catalog = catalogOf(dialect, tree);
  const request = { outputs: outputsOf(columns), optional: plan.optional, line: "\n", order, finish };
  const main = printSelect(dialect, catalog, select, request);
  return withCtes(dialect, catalog, ctes, main);
}

export function catalogOf(dialect: Dialect, tree: SelectTree, others?: readonly Expr[]): CteCatalog {
  const enclosed = (select: Select, outputs: readonly Output[], around: Surroundings): Sql => {
    const line = INDENTED + "  ".repeat(around.depth);
    const main = printSelect(dialect, catalog, select, { outputs, line, around });
    const whole = withCtes(dialect, catalog, localCtesOf(select), main, around);
    return pieces(["(", line, whole, line.slice(0, -2), ")"], LEVEL.atom);
  };
  const inner: InnerPrinter = {
    subquery({ query }, around) {
      const select = tree.subselects.get(query)!;
      if (query.value) return enclosed(select, [{ column: query.value, name: "value" }], around);
      return pieces(["EXISTS ", enclosed(select, [], around)], LEVEL.atom);
    },
    lateral: (cte, around) => enclosed(cte.body as Select, catalog.outputsOf(cte), around),
  };
  const catalog = new CteCatalog(tree, inner, others);
  return catalog;
}

function localCtesOf({ from: { source } }: Select): Cte[] {
  const isLocal = "body" in source && source.isLocal && source.body.kind === "select";
  return isLocal ? [...localCtesOf(source.body as Select), source] : [];
}

/** Puts the WITH clause before `main`. Readers are printed first, as a CTE selects only what they ask of it. */
export function withCtes(
  dialect: Dialect,
  catalog: CteCatalog,
  ctes: readonly Cte[],
  main: Sql,
  around?: Surroundings,
): Sql {
  const own = around ? ctes : ctes.filter(({ isLocal }) => !isLocal);
  const printed = own.toReversed().map((cte) => {
    const name = dialect.quote(catalog.nameOf(cte));
    const body = pieces([INDENTED, printBody(dialect, catalog, cte, around)]);
    const hasLimit = cte.body.kind === "select" && Boolean(cte.body.limit);
    return optional(
      cte.guard,
      cte.materialized && !isRecursive(cte)
        ? dialect.materialized(name, body, hasLimit)
        : pieces([`${name} AS (`, body, "\n)"]),
    );
  });
  return list("", "\n", [list(own.some(isRecursive) ? "WITH RECURSIVE " : "WITH ", ", ", printed.reverse()), main]);
}

function printBody(dialect: Dialect, catalog: CteCatalog, cte: Cte, around?: Surroundings): Sql {
  const { body } = cte;
  if (body.kind === "select") {
    for (const column of body.rowChanging) catalog.demand(cte, column);
    const outputs = catalog.outputsOf(cte);
    const own = outputsBesideStar(catalog, body, outputs);
    return printSelect(dialect, catalog, body, {
      outputs: own ?? outputs,
      star: own !== undefined,
      line: INDENTED,
      around,
    });
  }
  if (body.kind === "scan") return printScan(dialect, body, catalog.outputsOf(cte));
  if (isRecursive(cte)) return printRecursion(dialect, catalog, cte, INDENTED);
  const names = body.columns.map((column) => catalog.demand(cte, column));
  const finish: Finish = (value, i) => {
    const united = dialect.united?.(value, body.columns[i]!.type) ?? value;
    return united !== value || body.operator === "unionAll" ? united : dialect.canonical(value);
  };
  const arms = body.arms.map(({ select, columns }) => {
    const outputs = columns.map((column, i) => ({ column, name: names[i]! }));
    return printSelect(dialect, catalog, select, { outputs, line: INDENTED, finish });
  });
  const quantifier = dialect.spellsDistinct && body.operator !== "unionAll" ? " DISTINCT" : "";
  return joined(arms, `${INDENTED}${OPERATORS[body.operator]}${quantifier}${INDENTED}`);
}

function printScan(dialect: Dialect, { source, fields, span }: Scan, demanded: readonly Output[]): Sql {
  const { quote } = dialect;
  const positions = new Map(fields.map(({ column }, i) => [column.id, i]));
  const outputs = demanded.length ? demanded : [{ column: fields[0]!.column, name: "one" }];
  const specs = outputs.map(({ column, name }) => ({
    name: quote(name),
    type: column.type,
    index: positions.get(column.id)!,
    isPosition: fields[positions.get(column.id)!]!.isPosition,
  }));
  if (source.kind === "inline") return dialect.inline(bind(source.slot, "rows"), specs);
  if (source.kind === "constants") return dialect.constants(source.values.map(dialect.literal), specs[0]!.name);
  if (source.kind === "table" || source.kind === "round") return NOTHING;
  const items = specs.map(({ name, type, index, isPosition }) => {
    if (isPosition) return atom(`ROW_NUMBER() OVER (${dialect.fileOrder ?? ""}) AS ${name}`);
    const qualifier = dialect.qualifiesFields ? `${quote("raw")}.` : "";
    const value = dialect.field(atom(qualifier + quote(fields[index]!.name)), type);
    return name === quote(fields[index]!.name) && !value.bare ? value : pieces([value, ` AS ${name}`]);
  });
  if (source.kind === "file") {
    const inOrder = specs.some(({ isPosition }) => isPosition);
    return pieces(["SELECT ", joined(items), `${INDENTED}FROM `, dialect.file(source, span!, dialect, inOrder)]);
  }
  const query = new ExpressionPrinter(dialect, () => NOTHING).raw(source.query);
  return pieces(["SELECT ", joined(items), `${INDENTED}FROM (`, query, `) AS ${quote("raw")}`]);
}
