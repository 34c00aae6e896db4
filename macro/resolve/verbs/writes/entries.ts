// The `column: value` entries of `update` and of an upsert's `$set`.
import { fail } from "../../../diagnostics/diagnostic.js";
import type { Assignment } from "../../../plan/write.js";
import { columnName, type Syntax } from "../../../read/syntax.js";
import { entriesOf } from "../../entries.js";
import { resolveTerm } from "../../expression.js";
import { lookUp } from "../../lookup.js";
import type { Scope } from "../../scope.js";
import { refuseSelfAssignment } from "../../self-reference.js";
import { assignable } from "./assignment.js";
import { declared, requireWritable, type Target } from "./target.js";

/** An entry's key names a column of the table, and its value is read in `scope`. `taken` are set already. */
export function assignmentsOf(
  scope: Scope,
  { table, columns }: Target,
  args: readonly Syntax[],
  who: string,
  taken: readonly Assignment[] = [],
): Assignment[] {
  const { context } = scope;
  const seen = new Set(taken.map(({ column }) => column.name));
  return context.all([...entriesOf(scope, args, who)].flat(), ({ name, nameSpan, value }) => {
    lookUp(context, scope.frame, { ...columnName(name, value), span: nameSpan }, columns, "");
    if (seen.has(name)) fail(nameSpan, `\`${name}\` is set twice.`);
    seen.add(name);
    const column = declared(table, name);
    requireWritable(column, nameSpan);
    refuseSelfAssignment(scope, name, value);
    return { column, value: assignable(resolveTerm(scope, value), column) };
  });
}
