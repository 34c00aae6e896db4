import { suggest } from "../../diagnostics/suggest.js";
import { shown } from "./names.js";

export interface TableName {
  readonly name: string;
  /** Absent in a declaration that names none. */
  readonly schema?: string | undefined;
}

/** The tables that `--schema` and `--table` ask for. */
export interface Selection {
  includes(table: TableName): boolean;
  /** A message for each option that names nothing, which is most likely misspelt. */
  unmatched(tables: readonly TableName[]): string[];
}

export function selectionOf(schemas: readonly string[] = [], names: readonly string[] = []): Selection {
  const isNamed = ({ name, schema }: TableName, wanted: string): boolean =>
    wanted === name || wanted === `${schema}.${name}`;
  const complain = (kind: string, wanted: string, known: readonly string[]): string =>
    `There is no ${kind} ${shown(wanted)}. ${suggest(wanted, [...new Set(known)], "choices", (name) => shown(name)).hint ?? ""}`.trim();
  return {
    includes: (table) =>
      (!schemas.length || table.schema === undefined || schemas.includes(table.schema)) &&
      (!names.length || names.some((wanted) => isNamed(table, wanted))),
    unmatched(tables) {
      const knownSchemas = tables.flatMap(({ schema }) => schema ?? []);
      const knownNames = tables.map(({ name }) => name);
      return [
        ...schemas
          .filter((wanted) => !knownSchemas.includes(wanted))
          .map((wanted) => complain("table in a schema", wanted, knownSchemas)),
        ...names
          .filter((wanted) => !tables.some((table) => isNamed(table, wanted)))
          .map((wanted) => complain("table", wanted, knownNames)),
      ];
    },
  };
}
