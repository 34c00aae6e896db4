// Damaged chains, definitions and schemas: the compiler must answer with code or with errors, and never crash or hang.
// FUZZ_SEED=7 FUZZ_RUNS=100000 npx ava test/random/mutated-source.test.js
import { setImmediate as breathe } from "node:timers/promises";
import test from "ava";
import fc from "fast-check";
import { Dice } from "./dice.js";
import { mutant, outcomeOf } from "./mutations/outcome.js";
import { seeds, settings } from "./settings.js";

const parameters = settings(1000);

test.serial("the projects compile before they are changed", (t) => {
  for (let seed = 0; seed < 60; seed++) {
    const { files, name } = mutant(new Dice(seed), 0);
    t.is(outcomeOf(files, name), "code", files[name]);
  }
});

test.serial("every outcome is code that parses, or errors with a position", async (t) => {
  const tally = { code: 0, errors: 0, unparsed: 0 };
  const property = fc.asyncProperty(seeds, fc.integer({ min: 1, max: 3 }), async (seed, changes) => {
    // Restarts ava's clock, for long runs.
    t.timeout(120_000);
    await breathe();
    const { files, name } = mutant(new Dice(seed), changes);
    try {
      tally[outcomeOf(files, name)]++;
    } catch (error) {
      const listing = Object.entries(files).map(([each, text]) => `// ${each}\n${text}`);
      throw new Error(`Compiling ${name}: ${error.stack}\n${listing.join("\n")}`, { cause: error });
    }
  });
  await fc.assert(property, parameters);
  t.log(`seed ${parameters.seed}: ${JSON.stringify(tally)}`);
  t.true(tally.code > 0 && tally.errors > 0, "both outcomes occur");
});
