import type { ColumnSpec } from "../../runtime/schema/column.js";
import type { Catalog, FoundColumn, FoundTable } from "./catalog.js";
import { shown, visible } from "./names.js";
import { declarableColumns, tableLabel, typeSource } from "./schema-source.js";
import type { TableName } from "./selection.js";

/** A declaration, with the names that the database knows. */
export interface Declaration extends TableName {
  readonly columns: readonly (ColumnSpec & { readonly name: string })[];
}

function typeFits(declared: ColumnSpec, { spec, alsoFits = [], ordered }: FoundColumn): boolean {
  const spelling = ({ labels, ...rest }: ColumnSpec): string =>
    typeSource({ ...rest, labels: ordered ? labels : labels && [...labels].sort() });
  return spelling(declared) === spelling(spec) || alsoFits.includes(declared.storedAs ?? declared.type);
}

function columnDifferences(declared: ColumnSpec, found: FoundColumn, isView: boolean): string[] {
  const differences: string[] = [];
  if (!typeFits(declared, found)) {
    const actual = visible(found.databaseType || "no type");
    differences.push(
      `declared ${typeSource(declared)}, but the database has ${actual}, which is ${typeSource(found.spec)}`,
    );
  }
  // A view has no constraints to compare with: its declaration may know better.
  for (const modifier of isView ? [] : (["nullable", "primaryKey", "generated"] as const)) {
    if (found[modifier] === "always" || !declared[modifier] === !found[modifier]) continue;
    differences.push(
      declared[modifier]
        ? `declared .${modifier}(), but the database's column is not`
        : `the database's column is .${modifier}(), but the declaration is not`,
    );
  }
  return differences;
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
  const undeclared = new Set(catalog.tables.filter((table) => isWanted(table) && declarableColumns(table).length));

  function compare(declared: Declaration, found: FoundTable): void {
    const report = (column: string, difference: string): number =>
      differences.push(`${tableLabel(found)}.${shown(column)}: ${difference}`);
    for (const column of declared.columns) {
      const actual = found.columns.find(({ name }) => same(name, column.name));
      const problems = actual ? columnDifferences(column, actual, found.isView) : ["declared, but not in the database"];
      for (const problem of problems) report(column.name, problem);
    }
    for (const { name, spec } of declarableColumns(found)) {
      if (declared.columns.some((column) => same(column.name, name))) continue;
      report(name, `in the database as ${typeSource(spec)}, but not declared`);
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
    else compare(declared, found);
    if (found) undeclared.delete(found);
  }
  for (const table of undeclared) differences.push(`${tableLabel(table)}: in the database, but not declared`);
  return differences;
}
