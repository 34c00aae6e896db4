// From what the build left of a chain to the one statement that its values call for.
import { assemble } from "../contract/assemble.js";
import type { Engine } from "../contract/driver.js";
import type { CompiledChain } from "../contract/query.js";
import type { CompiledStatement, Statement, Value } from "../contract/statement.js";

const MAX_VARIANTS = 256;

const variantsOf = new WeakMap<CompiledStatement, Map<string, Statement>>();

/** Each combination of choices is put together once. */
export function statementFor(
  compiled: CompiledStatement,
  values: readonly Value[],
  chain: CompiledChain,
  engine: Engine,
): Statement {
  if (compiled.format && "text" in compiled) return compiled;

  let key = "";
  for (const slot of "text" in compiled ? [] : compiled.choices) {
    key += String.fromCharCode((values[slot] ?? 0) as number);
  }
  const variants = variantsOf.get(compiled) ?? new Map<string, Statement>();
  const known = variants.get(key);
  if (known) return known;

  const finished = "text" in compiled ? compiled : { ...compiled, ...assemble(compiled, values) };
  const statement = compiled.format ? finished : engine.upgrade(finished, chain, compiled.bulk);
  if (variants.size >= MAX_VARIANTS) variants.clear();
  variantsOf.set(compiled, variants.set(key, statement));
  return statement;
}
