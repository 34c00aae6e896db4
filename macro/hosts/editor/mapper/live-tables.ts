// A mapper reads schemas from the disk, while the checker has them as they stand in the editor. The appendix reaches
// those through the tables' types.
import { dirname, relative } from "node:path";
import { contains, type Span, textOf } from "../../../diagnostics/diagnostic.js";
import { quoted } from "../../../emit/javascript.js";
import type { DeclaredTable } from "../../../plan/table.js";
import { hasModifier, nodeAt } from "../../../read/nodes.js";
import { declarationOf } from "../../../read/scopes.js";
import { ts } from "../../../typescript.js";
import type { Site, Survey } from "../../../typing/site.js";
import { placeOf } from "../column-names.js";
import type { Appendix } from "./appendix.js";

export interface LiveTable {
  /** As it is on the disk. */
  readonly saved: DeclaredTable;
  /** A variable of the appendix, whose properties are the table's columns. */
  readonly columns: string;
}

/** The `const` that the table's call gives its type to. */
function variableOf({ declaredAt }: DeclaredTable): ts.VariableDeclaration | undefined {
  const node = nodeAt(declaredAt.file as ts.SourceFile, declaredAt.start);
  const variable = ts.findAncestor(node, ts.isVariableDeclaration);
  return !variable?.type && variable?.initializer?.getStart() === declaredAt.start ? variable : undefined;
}

/** How the top level of this file names the table, if it can. */
function expressionFor(table: DeclaredTable, { file, sites }: Survey): string | undefined {
  for (const mention of sites.flatMap(({ mentions }) => mentions)) {
    if (mention.kind !== "declared" || mention.declared.kind !== "table") continue;
    if (placeOf(mention.declared.table.declaredAt) !== placeOf(table.declaredAt)) continue;
    const path = textOf(mention.syntax.span);
    const root = /^([\p{ID_Continue}$]+)(\.[\p{ID_Continue}$]+)*$/u.exec(path)?.[1];
    if (root && declarationOf(root, mention.syntax.node) === declarationOf(root, file)) return path;
  }
  const variable = variableOf(table);
  if (!variable || !ts.isIdentifier(variable.name)) return undefined;
  const statement = variable.parent.parent;
  if (!ts.isSourceFile(statement.parent) || !hasModifier(statement, ts.SyntaxKind.ExportKeyword)) return undefined;
  const path = relative(dirname(file.fileName), table.declaredAt.file.fileName).replaceAll("\\", "/");
  return `import(${quoted(`./${path.replace(/\.([cm]?)tsx?$/, ".$1js")}`)}).${variable.name.text}`;
}

/** The tables that a chain reads, itself or through other chains. */
export function liveTables(appendix: Appendix, survey: Survey, { report }: Site): LiveTable[] {
  return [...new Set(report?.analysis.tables)].flatMap((saved) => {
    const expression = expressionFor(saved, survey);
    if (expression === undefined) return [];
    const table = `typeof ${expression}`;
    const ofDrizzle = `${table} extends { _: { columns: infer Columns } } ? Columns`;
    const ofOurs = `${table} extends { columns: infer Columns } ? Columns`;
    return [{ saved, columns: appendix.variable(`${ofDrizzle} : ${ofOurs} : any`) }];
  });
}

export const tableDeclaring = (tables: readonly LiveTable[], origin: Span): LiveTable | undefined =>
  tables.find(({ saved }) => saved.columns.some(({ declaredAt }) => contains(declaredAt, origin)));

/** Whether its type is sure to list each of its columns and no more. One that is spread in may be lost to the type. */
export const isPlainlyTyped = ({ saved }: LiveTable): boolean =>
  variableOf(saved) !== undefined && saved.columns.every(({ declaredAt }) => contains(saved.declaredAt, declaredAt));

/** The names that the saved table has, also those that tidychain cannot read. */
export const savedNames = ({ saved }: LiveTable): string[] =>
  [...saved.columns, ...(saved.omitted ?? [])].map(({ name }) => name);
