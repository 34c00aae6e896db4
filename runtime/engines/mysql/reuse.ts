// From the second run of a prepared statement on, MySQL can lose rows of a CTE, and MariaDB get a subquery wrong.
// MySQL 8.0 can also get a window wrong, or crash on it.

export const LIST_VIEWS =
  "SELECT table_name FROM information_schema.tables WHERE table_schema = DATABASE() AND table_type = 'VIEW'";

const INNER_SELECT_OR_WINDOW = /.\b(?:SELECT|OVER)\b/is;
/** A name with a dot after it is that of a database. */
const TABLES = /\b(?:FROM|JOIN|UPDATE) `((?:[^`]|``)*)`(\.)?/g;

/** Whether a statement is sure to hold none of those, as a view might. `views` are the current database's, in lower case. */
export const canRunAgain = (sql: string, views: ReadonlySet<string>): boolean =>
  !INNER_SELECT_OR_WINDOW.test(sql) &&
  [...sql.matchAll(TABLES)].every(([, name, dot]) => !dot && !views.has(name!.replaceAll("``", "`").toLowerCase()));
