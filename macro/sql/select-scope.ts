// The FROM items of one select: their aliases, and how a column is spelled there.
import { type Column, columnsIn, type Expr, hasInnerScope, type Raw, type Subquery } from "../plan/expr.js";
import { hidesName, mayCaptureHole, rawsIn } from "../plan/raw-text.js";
import type { Field, Scan } from "../plan/relation.js";
import { type Condition, type From, isRound, type Joined, type Select } from "../plan/select.js";
import type { CteCatalog, Output, Surroundings } from "./ctes.js";
import type { Dialect, Operand, Scope, Unnesting } from "./dialect.js";
import { ExpressionPrinter } from "./expressions.js";
import { Namespace } from "./names.js";
import { namesIn, noteOf } from "./table-notes.js";
import { atLeast, atom, LEVEL, list, noted, NOTHING, optional, pieces, type Sql } from "./text.js";

const JOINS = { inner: "JOIN", left: "LEFT JOIN", right: "RIGHT JOIN", full: "FULL JOIN", cross: "CROSS JOIN" };

const fieldsByScan = new WeakMap<Scan, Map<number, Field>>();

function fieldOf(scan: Scan, id: number): Field {
  if (!fieldsByScan.has(scan)) fieldsByScan.set(scan, new Map(scan.fields.map((field) => [field.column.id, field])));
  return fieldsByScan.get(scan)!.get(id)!;
}

export const tableName = (
  dialect: Pick<Dialect, "quote">,
  { name, schema }: { name: string; schema?: string },
): string => (schema === undefined ? "" : `${dialect.quote(schema)}.`) + dialect.quote(name);

export class SelectScope implements Scope {
  readonly expressions: ExpressionPrinter;
  /** Names, in lower case, that the select list gives to something other than the field of that name. */
  readonly shadowed = new Set<string>();
  /** Whether the engine may put the table's name into that of a selected field. */
  readonly labelsFields: boolean;
  readonly unnesting?: Unnesting;
  private readonly aliases = new Map<From, string>();
  private readonly names: Namespace;
  private readonly qualifies: boolean;
  private readonly mayBeHidden: boolean;

  /** `others` are printed in this scope, though they are no part of the select: an update's new values. */
  constructor(
    private readonly dialect: Dialect,
    private readonly catalog: CteCatalog,
    readonly select: Select,
    private readonly outer?: SelectScope,
    others: readonly Expr[] = [],
    private readonly around?: Surroundings,
    private readonly outputs: readonly Output[] = [],
  ) {
    this.expressions = this.printerOf(dialect);
    this.labelsFields = Boolean(dialect.qualifiesFields) && select.joins.length > 0;
    this.names = outer?.names ?? around?.names ?? new Namespace();
    const exprs = [...select.exprs, ...others];
    const raws = rawsIn(exprs);
    this.mayBeHidden = Boolean(dialect.mayHideTables?.(select, exprs, this.isNested));
    for (const from of select.froms) this.aliases.set(from, this.claimAlias(from, raws));
    this.qualifies =
      Boolean(outer ?? around ?? select.unnest ?? dialect.qualifiesFields) ||
      select.exprs.some(hasInnerScope) ||
      select.joins.length > 0 ||
      raws.some(mayCaptureHole) ||
      select.where.some((each) => "exists" in each);
    this.unnesting = select.unnest && dialect.unnest(this.print(select.unnest.list), this.newAlias("items"));
  }

  private surroundings(standIns: readonly Column[], args: readonly Operand[]): Surroundings {
    const values = new Map(standIns.map(({ id }, i) => [id, atLeast(LEVEL.atom, args[i]!)]));
    return { names: this.names, values, depth: (this.around?.depth ?? 0) + 1 };
  }

  private joinedItem(from: From): Sql {
    const { source, lateral } = from;
    if (!lateral || !("body" in source)) return atom(this.item(from));
    // It selects what has been asked of it, and the clauses that come after it have not asked yet.
    const { exprs, groupBy = [], distinctOn, unnest, owners } = this.select;
    const later = [...exprs, ...groupBy, ...(distinctOn?.keys ?? []), ...(unnest ? [unnest.list] : [])];
    for (const column of columnsIn(later)) if (owners.get(column.id) === from) this.fieldName(column);
    const around = this.surroundings(
      lateral.outer,
      lateral.args.map((arg) => this.print(arg)),
    );
    return pieces([
      "LATERAL ",
      this.catalog.inner.lateral(source, around),
      ` AS ${this.dialect.quote(this.aliasOf(from))}`,
    ]);
  }

  private printerOf(dialect: Dialect): ExpressionPrinter {
    const subquery = (expr: Subquery, args: readonly Operand[]): Sql =>
      this.catalog.inner.subquery(expr, this.surroundings(expr.query.outer, args));
    return new ExpressionPrinter(dialect, (column) => this.reference(column), subquery);
  }

  /** The item's own name, unless that is taken, or raw SQL gives it another meaning around a hole that reads the item. */
  private claimAlias(from: From, raws: readonly Raw[]): string {
    const reads = (hole: Expr): boolean => columnsIn([hole]).some(({ id }) => this.select.owners.get(id) === from);
    const isHidden = (name: string): boolean =>
      raws.some((raw) => raw.args.some((hole, i) => hidesName(raw, i, name) && reads(hole)));
    const wish = this.mayMeetColumn(this.ownName(from), raws) ? `${this.ownName(from)}_rows` : this.ownName(from);
    let alias = this.names.claim(wish);
    while (isHidden(alias)) alias = this.names.claim(wish);
    return alias;
  }

  /** Whether the engine could take a table's name for a column's. A subquery's table may have any columns. */
  private mayMeetColumn(name: string, raws: readonly Raw[]): boolean {
    if (!this.dialect.prefersColumns && !this.mayBeHidden) return false;
    // Raw SQL may use the name.
    if (raws.some(({ texts }) => namesIn(texts.join(" ")).includes(name.toLowerCase()))) return false;
    if (this.mayBeHidden) return true;
    const isSelected = this.outputs.some((output) => output.name.toLowerCase() === name.toLowerCase());
    const mayHaveExists = raws.length > 0 && this.select.where.some((each) => "exists" in each);
    return isSelected || mayHaveExists;
  }

  get isNested(): boolean {
    return this.outer !== undefined || this.around !== undefined;
  }

  print(expr: Expr): Operand {
    return this.expressions.print(expr);
  }

  nested(select: Select): SelectScope {
    return new SelectScope(this.dialect, this.catalog, select, this, [], this.around);
  }

  newAlias(wish: string): string {
    return this.dialect.quote(this.names.claim(wish));
  }

  private ownName(from: From): string {
    const { source } = this.catalog.resolved(from);
    return "body" in source ? this.catalog.nameOf(source) : source.source.kind === "table" ? source.source.name : "";
  }

  /** The name of the field that `column` reads. */
  fieldName(column: Column): string {
    const { source, renames } = this.catalog.resolved(this.select.owners.get(column.id)!);
    return "body" in source
      ? this.catalog.demand(source, renames?.get(column.id) ?? column)
      : fieldOf(source, column.id).name;
  }

  private reference(column: Column): Sql {
    const from = this.select.owners.get(column.id);
    if (!from) return this.unowned(column);
    const { quote, field, functionNames } = this.dialect;
    const name = this.fieldName(column);
    const folded = name.toLowerCase();
    const qualified = this.qualifies || this.shadowed.has(folded) || functionNames?.has(folded);
    const reference = atom((qualified ? `${quote(this.aliases.get(from)!)}.` : "") + quote(name));
    if ("body" in from.source || isRound(from)) return reference;
    return field(reference, column.type, fieldOf(from.source, column.id).foreign);
  }

  aliasOf(from: From): string {
    return this.aliases.get(from)!;
  }

  /** A column that is no field of this select's tables. */
  private unowned(column: Column): Sql {
    const { unnest } = this.select;
    if (column.id === unnest?.item.id) return this.unnesting!.item;
    if (column.id === unnest?.position.id) return this.unnesting!.position;
    return this.around?.values.get(column.id) ?? this.outer!.reference(column);
  }

  item(from: From): string {
    const { source } = from;
    const alias = this.aliases.get(from)!;
    const table = "body" in source || source.source.kind !== "table" ? { name: this.ownName(from) } : source.source;
    const isPlain = alias === table.name && !this.dialect.needsAliases?.(this.select);
    return tableName(this.dialect, table) + (isPlain ? "" : ` AS ${this.dialect.quote(alias)}`);
  }

  note(from: From): Sql {
    const { source } = from;
    const table = "body" in source || source.source.kind !== "table" ? undefined : source.source;
    return noted({ reads: table && this.dialect.notesReads ? [tableName(this.dialect, table)] : [] }, noteOf(from));
  }

  /** The FROM and WHERE clauses. `line` is a line break and the indentation. */
  source(line: string, where: readonly Condition[] = this.select.where): Sql {
    const join = ({ how, asOf, from, on }: Joined): Sql => {
      const conditions =
        how === "cross" ? [] : [list(" ON ", " AND ", this.conditions(on, line, this.printerFor(how)))];
      const words = how === "inner" || how === "left" ? this.dialect.joinWords?.(JOINS[how]) : undefined;
      return pieces([line, asOf ? "ASOF " : "", words ?? JOINS[how], " ", this.joinedItem(from), ...conditions]);
    };
    const { from, joins } = this.select;
    const semiJoins = where.map((condition) => this.asJoin(condition, line));
    const rest = where.filter((_, i) => !semiJoins[i]);
    const tables = this.select.froms
      .filter(({ source }) => !("body" in source) && source.source.kind === "table")
      .map((each) => this.note(each));
    return pieces([
      ...tables,
      noted({
        features: this.isNested || this.unnesting || this.select.froms.length > tables.length ? ["subquery"] : [],
      }),
      `${line}FROM ${this.item(from)}`,
      ...joins.map(join),
      ...semiJoins.flatMap((each) => each ?? []),
      this.unnesting?.from ? pieces([line, this.unnesting.from]) : NOTHING,
      this.clause("WHERE", rest, line),
    ]);
  }

  private asJoin(condition: Condition, line: string): Sql | undefined {
    const clause = "exists" in condition ? this.dialect.semiJoinClause?.(this, condition, line) : undefined;
    return clause && optional(condition.guard, clause);
  }

  private printerFor(how: Joined["how"]): ExpressionPrinter {
    const { functions, inOuterJoin } = this.dialect;
    if (how === "inner" || !inOuterJoin) return this.expressions;
    const dialect = { ...this.dialect, functions: { ...functions, ...inOuterJoin } };
    return this.printerOf(dialect);
  }

  clause(keyword: string, conditions: readonly Condition[], line: string): Sql {
    const items = this.conditions(conditions, line);
    const short = items.reduce((length, item) => length + item.length, 0) <= 90;
    return list(`${line}${keyword} `, short ? " AND " : `${line}  AND `, items);
  }

  private conditions(conditions: readonly Condition[], line: string, expressions = this.expressions): Sql[] {
    return conditions.map((condition) => {
      if ("expr" in condition) {
        const text = expressions.print(condition.expr);
        return optional(condition.guard, conditions.length > 1 ? atLeast(LEVEL.and, text) : text);
      }
      const spelled = this.dialect.semiJoinTest?.(this, condition, line);
      if (spelled) return optional(condition.guard, spelled);
      const inner = this.nested(condition.exists);
      const test = `${condition.negated ? "NOT " : ""}EXISTS (${line}  SELECT 1`;
      return optional(condition.guard, pieces([test, inner.source(`${line}  `), `${line})`]));
    });
  }
}
