import type { FinishedSql, Fragment, SqlTemplate, Value } from "./query.js";

const MAX_VARIANTS = 256;

/** Strings together the pieces that `values` choose. Each combination is put together once. */
export function finishedSql(statement: FinishedSql | SqlTemplate, values: readonly Value[]): FinishedSql {
  if ("text" in statement) return statement;
  let key = "";
  for (const slot of statement.choices) key += String.fromCharCode((values[slot] ?? 0) as number);
  const variants = (statement.variants ??= new Map<string, FinishedSql>());
  let variant = variants.get(key);
  if (!variant) {
    if (variants.size >= MAX_VARIANTS) variants.clear();
    variants.set(key, (variant = assemble(statement, values)));
  }
  return variant;
}

export function assemble(
  { template, placeholder }: Pick<SqlTemplate, "template" | "placeholder">,
  values: readonly Value[],
): FinishedSql {
  const slots: number[] = [];
  const numbered = placeholder.includes("{n}");
  const spell = (fragment: Fragment): string => {
    if (typeof fragment === "string") return fragment;
    if (typeof fragment === "number") {
      const position = (numbered && slots.indexOf(fragment) + 1) || slots.push(fragment);
      return placeholder.split("{n}").join(String(position));
    }
    if ("options" in fragment) return join(fragment.options[(values[fragment.slot] ?? 0) as number] ?? []);
    const items = fragment.items.map(join).filter(Boolean);
    return items.length ? fragment.prefix + items.join(fragment.separator) : "";
  };
  const join = (fragments: readonly Fragment[]): string => fragments.map(spell).join("");
  return { text: join(template), slots };
}
