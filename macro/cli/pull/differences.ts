import type { ColumnSpec } from "../../../runtime/schema/column.js";
import type { DeclaredIndex, Foreign } from "../../plan/table.js";
import type { Catalog, FoundColumn, FoundTable, FoundType, TypeSpec } from "./catalog.js";
import { shown, visible } from "./names.js";
import { declarableColumns, indexSource, tableLabel, typeSource } from "./schema-source.js";
import type { TableName } from "./selection.js";

/** A declaration, with the names that the database knows. */
export interface Declaration extends TableName {
  readonly columns: readonly DeclaredSpec[];
  readonly indexes: readonly DeclaredIndex[];
  readonly isDrizzle: boolean;
  /** False for a Drizzle view that is declared by its query alone. */
  readonly listsColumns: boolean;
  /** Columns whose Drizzle type tidychain lacks, so that only their names can be compared. */
  readonly untyped: readonly string[];
}

type DeclaredSpec = ColumnSpec & { readonly name: string; readonly foreign?: Foreign };

/** Where Drizzle keeps the list of its migrations. */
const DRIZZLE_JOURNAL = "__drizzle_migrations";

/** A database seldom says whether a member can be null, so a declaration may know better. */
function membersFit({ item, fields }: TypeSpec, found: FoundType): boolean {
  const fits = (member: TypeSpec, twin: FoundType | undefined): boolean =>
    !!twin && (typeFits(member, twin) || (member.type === "timestamp" && twin.spec.type === "timestamp"));
  if (!found.item && !found.fields) return found.spec.type === "json" || Boolean(found.alsoFits?.includes("json"));
  if (item) return fits(item, found.item);
  return Object.entries(fields!).every(([name, field]) => fits(field, found.fields?.get(name)));
}

function typeFits(declared: TypeSpec & Pick<DeclaredSpec, "foreign">, found: FoundType): boolean {
  const { spec, alsoFits = [], ordered } = found;
  if (declared.item ?? declared.fields) return membersFit(declared, found);
  if (declared.foreign === "real" && spec.type === "decimal") return true;
  const spelling = ({ labels, ...rest }: ColumnSpec): string =>
    typeSource({ ...rest, labels: ordered ? labels : labels && [...labels].sort() });
  return spelling(declared) === spelling(spec) || alsoFits.includes(declared.storedAs ?? declared.type);
}

/** Whether a declaration that differs in this modifier only says what the table has no way to. */
function isOnlyStricter(declared: DeclaredSpec, modifier: "nullable" | "primaryKey" | "generated"): boolean {
  if (modifier === "generated") return Boolean(declared.generated) && declared.type === "uuid";
  return modifier === "nullable" ? !declared.nullable : Boolean(declared.primaryKey);
}

function columnDifferences(declared: DeclaredSpec, found: FoundColumn, table: FoundTable): string[] {
  const { isView } = table;
  const differences: string[] = [];
  if (!typeFits(declared, found)) {
    const actual = visible(found.databaseType || "no type");
    differences.push(
      `declared ${typeSource(declared)}, but the database has ${actual}, which is ${typeSource(found.spec)}`,
    );
  }
  // Without .computed(), a write to such a column fails in the database and not in the build, which is no harm.
  if (declared.computed && !found.computed && !isView) {
    return [...differences, "declared .computed(), but the database's column is not"];
  }
  // A view has no constraints to compare with: its declaration may know better.
  for (const modifier of isView ? [] : (["nullable", "primaryKey", "generated"] as const)) {
    if (found[modifier] === "always" || !declared[modifier] === !found[modifier]) continue;
    if (table.lacksConstraints && isOnlyStricter(declared, modifier)) continue;
    differences.push(
      declared[modifier]
        ? `declared .${modifier}(), but the database's column is not`
        : `the database's column is .${modifier}(), but the declaration is not`,
    );
  }
  return differences;
}

/** The declared indexes that the table lacks. One that is not declared changes no row, and is no difference. */
function missingIndexes(declared: Declaration, found: FoundTable, fold: (name: string) => string): DeclaredIndex[] {
  const key = found.columns.filter(({ primaryKey }) => primaryKey).map(({ name }) => ({ field: name }));
  const actual = [...(found.indexes ?? []), { unique: true, parts: key }];
  const spelling = (parts: DeclaredIndex["parts"]): string =>
    parts
      .map(({ field, form }) => `${form} ${fold(field)}`)
      .sort()
      .join();
  const isThere = ({ unique, parts }: DeclaredIndex): boolean =>
    actual.some((index) => (index.unique || !unique) && spelling(index.parts) === spelling(parts));
  // Only Postgres has trigrams, and a schema may serve several engines.
  const comparable = declared.indexes.filter(({ parts }) => !parts.some(({ form }) => form === "trigrams"));
  return found.isView || !found.indexes ? [] : comparable.filter((index) => !isThere(index));
}

/** One line for each way in which the declarations and the database differ. */
export function differencesBetween(
  declarations: readonly Declaration[],
  catalog: Catalog,
  isWanted: (table: TableName) => boolean,
): string[] {
  const fold = (name: string): string => (catalog.ignoresCase ? name.replace(/[A-Z]/g, (c) => c.toLowerCase()) : name);
  const same = (a: string, b: string): boolean => fold(a) === fold(b);
  const differences: string[] = [];
  const hasJournal = declarations.some(({ isDrizzle }) => isDrizzle);
  const needsDeclaration = (table: FoundTable): boolean =>
    isWanted(table) && declarableColumns(table).length > 0 && !(hasJournal && table.name === DRIZZLE_JOURNAL);
  const undeclared = new Set(catalog.tables.filter(needsDeclaration));

  function compare(declared: Declaration, found: FoundTable): void {
    const report = (column: string, difference: string): number =>
      differences.push(`${tableLabel(found)}.${shown(column)}: ${difference}`);
    const names = [...declared.columns.map(({ name }) => name), ...declared.untyped];
    const hasUntypedKey = found.columns.some(
      ({ name, primaryKey }) => primaryKey && declared.untyped.some((untyped) => same(untyped, name)),
    );
    for (const name of names) {
      const actual = found.columns.find((column) => same(column.name, name));
      const column = declared.columns.find((each) => each.name === name);
      if (!actual) report(name, "declared, but not in the database");
      if (!actual || !column) continue;
      // In Drizzle a column of a key need not say notNull(), and a chain knows no key that it cannot read whole.
      const implied = declared.isDrizzle && actual.primaryKey;
      const meant = implied
        ? { ...column, nullable: actual.nullable, primaryKey: column.primaryKey || hasUntypedKey }
        : column;
      for (const problem of columnDifferences(meant, actual, found)) report(name, problem);
    }
    for (const { name, spec } of declarableColumns(found)) {
      if (names.some((each) => same(each, name))) continue;
      report(name, `in the database as ${typeSource(spec)}, but not declared`);
    }
    for (const index of missingIndexes(declared, found, fold)) {
      const kind = index.unique ? "unique index" : "index";
      differences.push(`${tableLabel(found)}: the ${kind} ${indexSource(index)} is declared, but not in the database`);
    }
  }

  for (const declared of declarations) {
    const { name, schema } = declared;
    const found = catalog.tables.find(
      (table) => same(table.name, name) && (schema ? same(table.schema, schema) : table.inDefaultSchema),
    );
    if (!isWanted(found ?? declared)) continue;
    if (!found) differences.push(`${schema ? shown(schema, name) : shown(name)}: declared, but not in the database`);
    else if (found.problem) differences.push(`${tableLabel(found)}: cannot be read: ${visible(found.problem)}`);
    else if (declared.listsColumns) compare(declared, found);
    if (found) undeclared.delete(found);
  }
  for (const table of undeclared) differences.push(`${tableLabel(table)}: in the database, but not declared`);
  return differences;
}
