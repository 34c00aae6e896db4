// From the second run of a prepared statement on, MySQL can lose rows of a CTE, and MariaDB get a subquery wrong.
import type { Feature, Statement } from "../../contract/statement.js";

/** Raw SQL, and a table of another database, may hide either. */
const RISKS: readonly Feature[] = ["subquery", "window", "raw", "schema"];

/** Whether a statement is sure to be right on a second run. `views` are the current database's, in lower case. */
export const canRunAgain = ({ features = [], tables = [] }: Statement, views: ReadonlySet<string>): boolean =>
  !features.some((feature) => RISKS.includes(feature)) && !tables.some((table) => views.has(table));
