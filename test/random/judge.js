// Builds and runs one random pipeline, and says what is wrong with the outcome.
import { createLab } from "../support/lab.js";
import { rowDifference, shapeDifference, show } from "./differences.js";
import { pipelineOf } from "./model/pipeline.js";

// The language lets a build refuse what an engine cannot do. These two can do everything.
const REFUSAL = /error: (?!SQLite|Postgres)[\w ]+ cannot run/;

export async function createJudge(test, tables) {
  const declared = Object.entries(tables).map(([name, { declared, rows }]) => [name, { columns: declared, rows }]);
  const lab = await createLab(test, Object.fromEntries(declared));
  const tally = { pipelines: 0, withRows: 0, ordered: 0, refused: 0 };

  async function difference({ chain, frame, ...options }) {
    const query = await lab.query(chain, options).catch((error) => error);
    if (query instanceof Error) return REFUSAL.test(query.message) ? void tally.refused++ : query.message;
    const wrongShape = shapeDifference(query.chain, frame);
    if (wrongShape) return wrongShape;
    tally.withRows += Number(frame.size > 0);
    tally.ordered += Number(frame.size > 1 && frame.order.length > 0);
    for (const [engine, db] of Object.entries(lab.databases)) {
      const wrong = await db.collect(query).then(
        (rows) => rowDifference(query.chain, rows, frame),
        (error) => error.message,
      );
      if (wrong) return `${engine}: ${wrong}\n--- SQL\n${db.showQuery(query).sql}`;
    }
  }

  /** A report with all that it takes to repeat the fault, or undefined if there is none. */
  async function faultOf(recipe) {
    const pipeline = pipelineOf(recipe, tables);
    tally.pipelines++;
    const wrong = await difference(pipeline);
    if (!wrong) return undefined;
    const source = `${pipeline.setup}\n${pipeline.chain}`.trim();
    const data = [...new Set(source.match(/\btable\d+/g))].map(
      (name) => `${name}: ${show(tables[name].declared)}\n${show(tables[name].rows)}`,
    );
    return [source, show(pipeline.params), wrong, "--- Tables", ...data].join("\n");
  }

  return { faultOf, tally };
}
