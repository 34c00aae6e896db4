import type { Column, Expr, Subquery } from "../plan/expr.js";
import { namesInRaw, rawsIn } from "../plan/raw-text.js";
import type { Scan } from "../plan/relation.js";
import { type Cte, type From, isRound, type Select, type SelectTree } from "../plan/select.js";
import { Unsupported } from "./dialect.js";
import { Namespace } from "./names.js";
import type { Sql } from "./text.js";

export interface Output {
  readonly column: Column;
  readonly name: string;
}

/** What the selects of a subquery know of the select that it stands in. */
export interface Surroundings {
  /** The aliases that are taken. */
  readonly names: Namespace;
  /** The SQL of each stand-in. */
  readonly values: ReadonlyMap<number, Sql>;
  /** How many subqueries stand around these selects. */
  readonly depth: number;
}

/** Prints the selects that can read the select around them. */
export interface InnerPrinter {
  readonly subquery: (subquery: Subquery, around: Surroundings) => Sql;
  /** A local CTE's body, in parentheses. */
  readonly lateral: (cte: Cte, around: Surroundings) => Sql;
}

/** The names of a statement's CTEs, and the columns that their readers have asked for so far. */
export class CteCatalog {
  private readonly entries = new Map<Cte, { name: string; names: Namespace; outputs: Map<number, Output> }>();

  /** `inner` comes from outside, as it needs the printers that need this catalog. */
  constructor(
    { ctes, select, subselects }: SelectTree,
    readonly inner: InnerPrinter,
    /** Expressions of the statement that belong to no select. */
    others: readonly Expr[] = [],
  ) {
    const roots = [select, ...subselects.values()];
    // A CTE would hide a table of its name, also from raw SQL.
    const taken = [...roots.flatMap(namesIn), ...ctes.flatMap(({ body }) => namesInBody(body)), ...namesInExprs(others)]
      .join("\n")
      .toLowerCase();
    let prefix = "step";
    while (new RegExp(`${prefix}\\d`).test(taken)) prefix += "_";
    ctes.forEach((cte, i) =>
      this.entries.set(cte, { name: `${prefix}${i + 1}`, names: new Namespace(), outputs: new Map() }),
    );
  }

  nameOf(cte: Cte): string {
    return this.entries.get(cte)!.name;
  }

  /** The item as a read of its CTE, if it is the round before in a recursion. Any other comes back as it is. */
  resolved(from: From): From {
    if (!isRound(from)) return from;
    for (const cte of this.entries.keys()) {
      const { body } = cte;
      if (body.kind !== "combine" || !body.arms[1]?.select.froms.includes(from)) continue;
      const renames = new Map((from.source as Scan).fields.map(({ column }, i) => [column.id, body.columns[i]!]));
      return { source: cte, renames };
    }
    // An engine's lack of a feature can call for a second read of it.
    throw new Unsupported("these steps within recurse");
  }

  /** Has the CTE select `column`, and returns the name that it will have there. */
  demand(cte: Cte, column: Column): string {
    const { names, outputs } = this.entries.get(cte)!;
    if (!outputs.has(column.id)) outputs.set(column.id, { column, name: names.claim(column.name) });
    return outputs.get(column.id)!.name;
  }

  /** Has a CTE with one reader select just these outputs, under these very names. */
  adopt(cte: Cte, outputs: readonly Output[]): void {
    for (const output of outputs) this.entries.get(cte)!.outputs.set(output.column.id, output);
  }

  outputsOf(cte: Cte): Output[] {
    return [...this.entries.get(cte)!.outputs.values()].sort((a, b) => a.column.id - b.column.id);
  }
}

const namesInScan = ({ source }: Scan): readonly string[] =>
  source.kind === "table" ? [source.name] : source.kind === "sql" ? source.query.texts : [];

const namesInExprs = (exprs: readonly Expr[]): string[] => rawsIn(exprs).flatMap(namesInRaw);

const namesIn = (select: Select): string[] => [
  ...namesInExprs(select.exprs),
  ...select.froms.flatMap(({ source }) => ("body" in source ? [] : namesInScan(source))),
  ...select.where.flatMap((condition) => ("exists" in condition ? namesIn(condition.exists) : [])),
];

function namesInBody(body: Cte["body"]): readonly string[] {
  if (body.kind === "combine") return body.arms.flatMap(({ select }) => namesIn(select));
  return body.kind === "scan" ? namesInScan(body) : namesIn(body);
}
