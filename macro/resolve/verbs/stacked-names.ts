// What `pivotLonger` makes of the names of the columns that it stacks. All of it is worked out in the build.
import { fail } from "../../diagnostics/diagnostic.js";
import type { Column } from "../../plan/expr.js";
import { constantOf, expand } from "../expand.js";
import type { Step } from "../step.js";

/** In `$namesTo`, the part of a name that says which column its values go to. */
const VALUE = ".value";

/** The rows that each row becomes. */
export interface Stacking {
  /** Each column of names, with its text in each of those rows. */
  readonly names: readonly { readonly name: string; readonly texts: readonly string[] }[];
  /** Each column of values, with the column that it reads in each of those rows, if there is one. */
  readonly values: ReadonlyMap<string, readonly (Column | undefined)[]>;
  readonly size: number;
}

/** A null leaves its part out. */
function targetsOf({ context, options }: Step): (string | null)[] {
  const given = options.get("$namesTo");
  const targets = [given ? constantOf(context, given, "`$namesTo`") : "name"].flat();
  if (targets.length && targets.every((each) => each === null || typeof each === "string")) return targets;
  return fail(given!.span, "`$namesTo` takes a name, or a list of names.", 'Write ["part", "unit"].');
}

function patternOf({ context, options }: Step): RegExp | undefined {
  const given = options.get("$namesPattern");
  const syntax = given && expand(context, given);
  if (!syntax) return undefined;
  if (syntax.kind !== "regex") {
    return fail(syntax.span, "`$namesPattern` needs a regular expression that is written out.", "Write /(.*)_(.*)/.");
  }
  try {
    return new RegExp(syntax.pattern, syntax.flags.replace("g", ""));
  } catch (error) {
    return fail(syntax.span, `${(error as Error).message}.`);
  }
}

/** The parts of each column's name, `count` for each. */
function partsOfNames(step: Step, chosen: readonly Column[], count: number): string[][] {
  const { options } = step;
  const [prefix = "", separator, pattern] = [step.text("$namesPrefix"), step.text("$namesSep"), patternOf(step)];
  const { span } = options.get("$namesPattern") ?? options.get("$namesSep") ?? options.get("$namesTo") ?? step;
  if (pattern && separator !== undefined) fail(span, "Give `$namesSep` or `$namesPattern`, and not both.");
  if (separator === "") fail(span, "`$namesSep` cannot be empty.");
  if (count > 1 && !pattern && !separator) {
    fail(span, "Several names in `$namesTo` need a way to split each name.", "Add $namesSep or $namesPattern.");
  }
  return chosen.map((column) => {
    const name = column.name.startsWith(prefix) ? column.name.slice(prefix.length) : column.name;
    let parts = separator ? name.split(separator) : [name];
    if (pattern) {
      const match = new RegExp(pattern).exec(name) ?? fail(span, `\`$namesPattern\` does not match \`${name}\`.`);
      parts = match.slice(1).map((group) => group ?? "");
    }
    if (parts.length === count) return parts;
    const found = `${parts.length} part${parts.length === 1 ? "" : "s"}`;
    const hint = "Give $namesPattern a group for each name, or leave the column out.";
    return fail(span, `The name \`${name}\` has ${found}, and \`$namesTo\` lists ${count}.`, hint);
  });
}

export function stackingOf(step: Step, chosen: readonly Column[]): Stacking {
  const targets = targetsOf(step);
  const parts = partsOfNames(step, chosen, targets.length);
  const named = targets.flatMap((name, index) => (name === null || name === VALUE ? [] : [{ name, index }]));
  const namesIn = (rows: readonly string[][]): Stacking["names"] =>
    named.map(({ name, index }) => ({ name, texts: rows.map((row) => row[index]!) }));
  const valuesTo = step.options.get("$valuesTo");
  if (!targets.includes(VALUE)) {
    const values = new Map([[step.text("$valuesTo") ?? "value", chosen]]);
    return { names: namesIn(parts), values, size: chosen.length };
  }
  if (valuesTo) fail(valuesTo.span, `With "${VALUE}" in \`$namesTo\`, the columns of values have their names already.`);

  const keys = parts.map((row) => JSON.stringify(named.map(({ index }) => row[index])));
  const rows = [...new Set(keys)];
  const values = new Map<string, (Column | undefined)[]>();
  chosen.forEach((column, i) => {
    const name = parts[i]!.filter((_, index) => targets[index] === VALUE).join("");
    if (!name) fail(step.span, `The name \`${column.name}\` has nothing in the place of "${VALUE}".`);
    const cells = values.get(name) ?? rows.map(() => undefined);
    const row = rows.indexOf(keys[i]!);
    if (cells[row]) {
      const hint = "Keep the part in which their names differ, in $namesTo.";
      fail(step.span, `\`${cells[row].name}\` and \`${column.name}\` would go to the same cell.`, hint);
    }
    values.set(name, cells.with(row, column));
  });
  return { names: namesIn(rows.map((key) => parts[keys.indexOf(key)]!)), values, size: rows.length };
}
