/** Whether a statement may read `table`. It errs towards yes: a column of that name counts too. */
export function mentions(sql: string, table: string): boolean {
  // A quote inside a name is doubled in SQL.
  const pattern = table.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/["`]/g, "$&+");
  return new RegExp(`(?<!\\w)${pattern}(?!\\w)`, "i").test(sql);
}
