// `tidychain/driver/suite`: the tests that every client has to pass, for any test runner.
import { CANCELLING_CASES } from "./cancelling.js";
import { compileChains, hasUpdates, type SuiteChains } from "./chains.js";
import { type Case, Context, type SuiteOptions } from "./context.js";
import { FAULT_CASES } from "./faults.js";
import { STREAM_CASES } from "./streams.js";
import { TRANSACTION_CASES } from "./transactions.js";
import { VALUE_CASES } from "./values.js";

export type { Ability, SuiteOptions } from "./context.js";

export interface SuiteTest {
  readonly name: string;
  /** Rejects if the client fails the test. */
  run(): Promise<void>;
}

const TOPICS: Readonly<Record<string, readonly Case[]>> = {
  values: VALUE_CASES,
  transactions: TRANSACTION_CASES,
  streams: STREAM_CASES,
  cancelling: CANCELLING_CASES,
  faults: FAULT_CASES,
};

/**
 * The tests for one client. Run them one at a time: they replace tables whose names start with `suite_`.
 *
 * @example
 * for (const { name, run } of driverSuite({ dialect: "sqlite", open: (options) => wrap(client(), options) })) {
 *   test(name, run);
 * }
 */
export function driverSuite(options: SuiteOptions): SuiteTest[] {
  function has(ability: string): boolean {
    if (ability === "server") return options.port !== undefined;
    if (ability === "updates") return hasUpdates(options.dialect);
    return !options.lacks?.some((lacking) => lacking === ability);
  }
  const applies = ({ needs = [], without }: Case): boolean => needs.every(has) && !(without && has(without));
  let chains: SuiteChains | undefined;

  async function runCase({ run }: Case): Promise<void> {
    chains ??= compileChains(options.dialect);
    const context = new Context(options, chains, has);
    try {
      await run(context);
    } finally {
      await context.end();
    }
  }

  return Object.entries(TOPICS).flatMap(([topic, cases]) =>
    cases.filter(applies).map((each) => ({ name: `${topic}: ${each.name}`, run: () => runCase(each) })),
  );
}
