import type { Select } from "../plan/select.js";
import { type Dialect, Unsupported } from "./dialect.js";
import type { SelectScope } from "./select-scope.js";
import { NOTHING, pieces, type Sql } from "./text.js";

const readsTable = ({ from: { source } }: Select): boolean => !("body" in source);

/** FOR UPDATE and its kin, which end a select. A lock that no step asked for is left out where it cannot be had. */
export function lockClause({ lock: spell, quote }: Dialect, scope: SelectScope, line: string): Sql {
  const { select } = scope;
  const lock = select.limit?.lock;
  if (!lock || spell === "needless") return NOTHING;
  try {
    if (!spell) throw new Unsupported("`lock`, as it has no locks on rows");
    if (!readsTable(select)) {
      throw new Unsupported("`lock` here, as the steps before it need a subquery. Put it earlier in the chain");
    }
    return pieces([line, spell(lock, { alias: quote(scope.aliasOf(select.from)), hasJoins: select.joins.length > 0 })]);
  } catch (error) {
    if (lock.implied && error instanceof Unsupported) return NOTHING;
    throw error;
  }
}
