// Splits the SQL that a database keeps of its own tables.
const TOKEN =
  /--.*|\/\*[^]*?(?:\*\/|$)|'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|[\w$\u0080-\uffff]+|\S/g;

/** Words, quoted text and marks, without the comments. */
export const tokensOf = (sql: string): string[] =>
  (sql.match(TOKEN) ?? []).filter((token) => !/^(--|\/\*)/.test(token));

export function unquote(token: string): string {
  const [mark = ""] = token;
  if (mark === "[") return token.slice(1, -1);
  return "'\"`".includes(mark) ? token.slice(1, -1).replaceAll(mark + mark, mark) : token;
}

/** The tokens of each item in the first brackets: the columns of a CREATE TABLE, or the parts of a CREATE INDEX. */
export function itemsInBrackets(createSql: string): string[][] {
  const tokens = tokensOf(createSql);
  const items: string[][] = [[]];
  let depth = 0;
  for (const token of tokens.slice(tokens.indexOf("(") + 1)) {
    if (token === "(") depth++;
    if (token === ")") depth--;
    if (depth < 0) break;
    if (token === "," && depth === 0) items.push([]);
    else items.at(-1)!.push(token);
  }
  return items;
}
