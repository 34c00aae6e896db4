// Builds and runs one random pipeline, and says what is wrong with the outcome.
import { pathToFileURL } from "node:url";
import { createLab } from "../support/lab.js";
import { compile, renderDiagnostic, transformText } from "./compiler.js";
import { decimalsIn, rowDifference, shapeDifference, show } from "./differences.js";
import { pipelineOf } from "./model/pipeline.js";

// The language lets a build refuse what an engine cannot do. These two can do everything.
const REFUSAL = /error: (?!SQLite|Postgres)[\w ]+ cannot run/;

/** MariaDB takes 64 CTEs in a statement, as docs/mysql.md says. The build cannot refuse more, as MySQL runs them. */
const hasTooManyCtes = (error, sql) =>
  error.message.startsWith("Too many WITH elements") && sql.match(/`step_*\d+` AS \(/g).length > 64;

export async function createJudge(test, tables) {
  const declared = Object.entries(tables).map(([name, { declared, rows, indexes, uniqueIndexes }]) => [
    name,
    { columns: declared, rows, options: JSON.stringify({ indexes, uniqueIndexes }) },
  ]);
  const lab = await createLab(test, Object.fromEntries(declared));
  const tally = { pipelines: 0, withRows: 0, ordered: 0, refused: 0 };

  // A statement that was prepared by the first run may give other rows in the second. Spark prepares none.
  const runs = Object.entries(lab.databases).flatMap((entry) => (entry[0] === "spark" ? [entry] : [entry, entry]));

  /** Through the compiler's own edits of the text, which takes a fraction of the time that Babel does. */
  async function build(chain, options) {
    const name = `pipeline${tally.pipelines}.js`;
    const [path, text] = [lab.app.path(name), lab.sourceOf(chain, options).replace(": any)", ")")];
    const compilation = compile(path, text);
    const errors = compilation.diagnostics.map((each) => renderDiagnostic(each, lab.app.folder));
    if (errors.length) throw new Error(errors.join("\n"));
    lab.app.write(name, transformText(path, text, compilation).code);
    return (await import(pathToFileURL(path).href)).default(options.params);
  }

  async function difference({ chain, frame, ...options }) {
    const query = await build(chain, options).catch((error) => error);
    if (query instanceof Error) return REFUSAL.test(query.message) ? void tally.refused++ : query.message;
    const wrongShape = shapeDifference(query.chain, frame);
    if (wrongShape) return wrongShape;
    tally.withRows += Number(frame.size > 0);
    tally.ordered += Number(frame.size > 1 && frame.order.length > 0);
    const spellings = new Set();
    for (const [engine, db] of runs) {
      const wrong = await db.collect(query).then(
        (rows) =>
          rowDifference(query.chain, rows, frame) ??
          (spellings.add(decimalsIn(rows, frame)).size > 1 && `Engines spell decimals differently: ${show(spellings)}`),
        (error) => (hasTooManyCtes(error, db.showQuery(query).sql) ? void tally.refused++ : error.message),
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
