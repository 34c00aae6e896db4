import { assemble } from "../contract/assemble.js";
import type { Statement, Template, Value } from "../contract/statement.js";

const MAX_VARIANTS = 256;

const variantsOf = new WeakMap<Template, Map<string, Statement>>();

/** Strings together the pieces that `values` choose. Each combination is put together once. */
export function finishedSql(template: Template, values: readonly Value[]): Statement {
  let key = "";
  for (const slot of template.choices) key += String.fromCharCode((values[slot] ?? 0) as number);
  const variants = variantsOf.get(template) ?? new Map<string, Statement>();
  const known = variants.get(key);
  if (known) return known;
  const statement = { ...template, ...assemble(template, values) };
  if (variants.size >= MAX_VARIANTS) variants.clear();
  variantsOf.set(template, variants.set(key, statement));
  return statement;
}
