// Only spellings that MySQL and MariaDB share. MariaDB has neither FOR SHARE nor FOR UPDATE OF.
import { type LockSpelling, Unsupported } from "../../sql/dialect.js";
import { atom, marked } from "../../sql/text.js";

export const lock: LockSpelling = ({ mode, skipLocked, implied }, { hasJoins }) => {
  if (hasJoins && !implied) {
    throw new Unsupported("`lock` after a join, as it would lock the other table too. Put it before the join");
  }
  if (mode === "share" && skipLocked) throw new Unsupported('`lock` with both the mode "share" and `$skipLocked`');
  const clause = mode === "share" ? "LOCK IN SHARE MODE" : `FOR UPDATE${skipLocked ? " SKIP LOCKED" : ""}`;
  // No LIMIT may follow it, as none may follow another.
  return marked({ kind: "limit" }, atom(clause));
};
