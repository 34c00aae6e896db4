import test from "ava";
import { createProject, documented, IMPORTS, placeOf, sampleApp, SCHEMA } from "./project.js";

const SETTINGS = documented("contentMappers");

const QUERIES = `${IMPORTS}export const above = (least: number) => chain(penguins, /* 😀 */ filter(mass > !!least), select(name, mass));\n`;

const MAIN = `import type { Row } from "tidychain";
import type { above } from "./queries.chain";
export const mass = (row: Row<typeof above>): number | null => row.mass;
`;

const projectWith = (queries) =>
  createProject(7, { "src/schema.ts": SCHEMA, "src/queries.chain": queries, "src/main.ts": MAIN }, SETTINGS);

test.serial("stock tsc 7 gives .chain files their exact types", async (t) => {
  const files = Object.entries(sampleApp()).map(([name, text]) => [
    text.includes("tidychain/macro") ? name.replace(/\.ts$/, ".chain") : name,
    text.replace(/\.\/(schema|rows|values)\.js/g, "./$1.chain"),
  ]);
  const project = createProject(7, Object.fromEntries(files), SETTINGS);
  t.deepEqual(await project.tsc("--noEmit", "--runExternalCode"), { code: 0, output: "" });
});

test.serial("tsc 7 and tidychain check report a .chain file's errors at their places", async (t) => {
  const queries = `${QUERIES.replace("least: number", "least: string")}Math.abs(chain(penguins, select(mas)));\n`;
  const project = projectWith(queries);
  const expected = ["!!|least", "abs(|chain", "mas)"].map((needle) => Object.values(placeOf(queries, needle)).join());
  const placesIn = ({ output }) => output.match(/(?<=^src\/queries\.chain\()\d+,\d+/gm);
  t.deepEqual(placesIn(await project.tidychain("check")), expected);
  const stock = await project.tsc("--noEmit", "--runExternalCode");
  t.deepEqual(placesIn(stock).sort(), expected.toSorted());
  t.regex(stock.output, /Did you mean `mass`/);
});
