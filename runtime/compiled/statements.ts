// From what the build left of a chain to the one statement that its values call for.
import type { Engine } from "../contract/driver.js";
import type { CompiledChain } from "../contract/query.js";
import type { CompiledStatement, Statement, Value } from "../contract/statement.js";

const upgraded = new WeakMap<Statement, Statement>();

export function statementFor(
  compiled: CompiledStatement,
  values: readonly Value[],
  chain: CompiledChain,
  engine: Engine,
): Statement {
  const statement = "text" in compiled ? compiled : compiled.finish(compiled, values);
  if (compiled.format || !engine.upgrade) return statement;
  if (!upgraded.has(statement)) upgraded.set(statement, engine.upgrade(statement, chain, compiled.bulk));
  return upgraded.get(statement)!;
}
