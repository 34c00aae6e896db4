// Random chains over random tables, on every engine, against a model in memory.
// FUZZ_SEED=7 FUZZ_RUNS=10000 node test/run.js test/random/pipelines.test.js
import test from "ava";
import fc from "fast-check";
import { Dice } from "./dice.js";
import { createJudge } from "./judge.js";
import { recipes } from "./model/pipeline.js";
import { randomTables } from "./model/tables.js";
import { settings } from "./settings.js";

const parameters = settings(300);
const { faultOf, tally } = await createJudge(test, randomTables(new Dice(parameters.seed)));

test("every engine gives the model's rows, in its order, with no null where none is inferred", async (t) => {
  const property = fc.asyncProperty(recipes, async (recipe) => {
    // Restarts the clock, so that a long run only ends if one pipeline hangs.
    t.timeout(120_000);
    const fault = await faultOf(recipe);
    if (fault) throw new Error(fault);
  });
  await fc.assert(property, parameters);
  t.log(`seed ${parameters.seed}: ${JSON.stringify(tally)}`);
  t.true(tally.withRows > tally.pipelines / 2, "most pipelines have rows to compare");
});
