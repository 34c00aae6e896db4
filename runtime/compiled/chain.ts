import type { CompiledChain, Query } from "../contract/query.js";
import type { Value } from "../contract/statement.js";

/** The value of `chain(...)`. It is a class only so that `console.log` shows its columns and SQL. */
export class Chain<Result> implements Query<Result> {
  declare readonly chain: CompiledChain<Result>;
  declare readonly values: readonly Value[];

  constructor(chain: CompiledChain<Result>, values: readonly Value[]) {
    this.chain = chain;
    this.values = values;
  }

  /** The SQL is that of the first dialect. The values are left out, as a log must not get them. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    const { columns, sql } = this.chain;
    const compiled = Object.values(sql)[0]!;
    // The choices of a write of local rows are made for each row.
    const { text } = "text" in compiled ? compiled : compiled.finish(compiled, compiled.bulk ? [] : this.values);
    return `Chain: ${columns.map(([name, type]) => `${name} <${type}>`).join(", ")}\n${text}`;
  }
}
