import { rmSync } from "node:fs";
import test from "ava";
import {
  CLI,
  createProject,
  documented,
  IMPORTS,
  outputOf,
  placeOf,
  sampleApp,
  SCHEMA,
  start,
  STRICT,
  VERSIONS,
} from "./project.js";

const CLEAN = { code: 0, output: "" };

/** Each error's place and code. */
const errorsIn = ({ output }) => output.match(/^\S.*?: error \w+/gm) ?? [];

function errorAt(name, text, needle, code) {
  const { line, offset } = placeOf(text, needle);
  return `${name}(${line},${offset}): error TS${code}`;
}

const FAULTY = `#!/usr/bin/env node
${IMPORTS.replace("{ penguins", "{ nests, penguins")}const before: number = "é😀";
export const wrong = (name: string, spare: number) =>
  chain(
    penguins, /* 😀 */ filter(mass > !!name, id < !!missing),
    // @ts-expect-error
    filter(mass > !!"excused"),
    head(!!"ten"),
  );
export const misspelt = (least: number) => chain(penguins, filter(mas > least)); const after: string = 1;
export const whole: number = chain(penguins).values;
export const count = (): number => { return Math.abs(chain(penguins, select(id))) + before + after.length; };
`.replaceAll("\n", "\r\n");

for (const version of VERSIONS) {
  test.serial(
    `TypeScript ${version}: rows and values have their exact types, and nothing counts as unused`,
    async (t) => {
      t.deepEqual(await createProject(version, sampleApp()).tidychain("check", "--declaration"), CLEAN);
    },
  );

  test.serial(`TypeScript ${version}: both kinds of error come at their own places`, async (t) => {
    const project = createProject(version, { "src/schema.ts": SCHEMA, "src/app.ts": `\uFEFF${FAULTY}` });
    const result = await project.tidychain("check");
    const expected = [
      ["nests", 6133],
      ["before", 2322],
      ["spare", 6133],
      ["!!|name", 2345],
      ["missing", 2304],
      ['"ten"', 2345],
      ["mas >", 770001],
      ["> |least", 770001],
      ["after", 2322],
      ["whole", 2322],
      ["abs(|chain", 2345],
    ];
    t.deepEqual(
      errorsIn(result),
      expected.map(([needle, code]) => errorAt("src/app.ts", FAULTY, needle, code)),
    );
    t.true(result.output.includes("Argument of type 'string' is not assignable to parameter of type 'number'."));
    t.true(result.output.includes("There is no column `mas`. Did you mean `mass`?"));
    t.is(result.code, 1);
  });

  test.serial(
    `TypeScript ${version}: it follows references, reads JavaScript and TSX, and takes options`,
    async (t) => {
      const config = (more) =>
        JSON.stringify({ compilerOptions: { ...STRICT, composite: true, allowJs: true, checkJs: true }, ...more });
      const script = `${IMPORTS}/** @param {string} least */\nexport const q = (least) => chain(penguins, filter(mass > !!least), select({ "a*/": name }));\n`;
      const page = `import type { Row } from "tidychain";
import { chain } from "tidychain/macro";
import { q } from "../data/queries.js";
declare global { namespace JSX { interface IntrinsicElements { p: object } } }
export const mass = (row: Row<typeof q>): number => row["a*/"];
export const Page = () => <p>{chain(q(!!"1"), head(!!null)).values}</p>;
`;
      const project = createProject(version, {
        "tsconfig.json": JSON.stringify({ files: [], references: [{ path: "web" }] }),
        "data/tsconfig.json": config(),
        "data/schema.ts": SCHEMA,
        "data/queries.js": script,
        "web/tsconfig.json": config({ references: [{ path: "../data" }] }),
        "web/page.tsx": page,
      });
      const inPage = [errorAt("web/page.tsx", page, 'row["', 2322), errorAt("web/page.tsx", page, "null", 2345)];
      t.deepEqual(errorsIn(await project.tidychain("check")), [
        errorAt("data/queries.js", script, "!!|least", 2345),
        ...inPage,
      ]);
      const lax = [
        "--strictNullChecks",
        "false",
        "--exactOptionalPropertyTypes",
        "false",
        "--noUncheckedIndexedAccess",
        "false",
        "--target",
        "es2021",
      ];
      t.deepEqual(
        errorsIn(await project.tidychain("check", "-p", "web", ...lax)).filter((each) => each.startsWith("web")),
        inPage.slice(0, 1),
      );
    },
  );
}

test.serial("TypeScript 5 finds the types without `exports`", async (t) => {
  const app = `${IMPORTS}export const id: string = chain(penguins).chain.decode([]).id;\n`;
  const compilerOptions = { module: "commonjs", verbatimModuleSyntax: false };
  const project = createProject(5, { "src/schema.ts": SCHEMA, "src/app.ts": app }, { compilerOptions });
  t.deepEqual(errorsIn(await project.tidychain("check")), [errorAt("src/app.ts", app, "id:", 2322)]);
});

test.serial("a fault in a schema shows where a chain meets it, with its cause", async (t) => {
  const app = `${IMPORTS}export const q = chain(penguins);\n`;
  const schema = SCHEMA.replace("name: text()", "name: [text()][Math.floor(0)]!");
  const { code, output } = await createProject(6, { "src/schema.ts": schema, "src/app.ts": app }).tidychain(
    "check",
    "--pretty",
  );
  // eslint-disable-next-line no-control-regex
  const plain = output.replace(/\x1b\[\d+m/g, "");
  t.regex(plain, /^src\/app\.ts:3:24 - error TS770001: /);
  t.true(plain.includes("3 export const q = chain(penguins);"));
  t.regex(plain, /src\/schema\.ts:5:9.*The cause is here.*Found 1 error\./s);
  t.is(code, 1);
});

for (const version of [6, 7]) {
  test.serial(`TypeScript ${version}: --watch follows a schema edit, a new file and its removal`, async (t) => {
    const app = `${IMPORTS}export const q = chain(penguins, select(mass));\n`;
    const project = createProject(version, { "src/schema.ts": SCHEMA, "src/app.ts": app });
    const until = outputOf(start(t, project, CLI, "check", "--watch"));
    await until(/Found 0 errors\. Watching/);
    project.write("src/schema.ts", SCHEMA.replace("mass:", "weight:"));
    // A write may be seen half done, so each wait is for the whole report of its outcome.
    t.regex(await until(/no column `mass`.*\n.*Found 1 error\. Watching/), /app\.ts\(3,41\)/);
    project.write("src/more.ts", "export const n: number = '';");
    t.regex(await until(/more\.ts\(1,14\).*\n.*Found 2 errors\. Watching/), /File change detected/);
    rmSync(project.path("src/more.ts"));
    t.regex(await until(/no column `mass`.*\n.*Found 1 error\. Watching/), /File change detected/);
  });
}

test.serial("bad usage exits with 2 and says why", async (t) => {
  const project = createProject(undefined, {});
  const cases = [
    [[], /no TypeScript/],
    [["--strikt"], /Unknown compiler option '--strikt'/],
    [["-p", "nowhere"], /There is no .*nowhere/],
    [["src/app.ts"], /whole project/],
  ];
  for (const [args, message] of cases) {
    const { code, output } = await project.tidychain("check", ...args);
    t.regex(output, message);
    t.is(code, 2);
  }
});

test.serial("a Drizzle table's json column has its $type", async (t) => {
  const project = createProject(7, {
    "src/exact.ts": sampleApp()["src/exact.ts"],
    "src/schema.ts": `import { integer, jsonb, pgTable } from "drizzle-orm/pg-core";
interface Meta { tags: string[] }
export const posts = pgTable("posts", { id: integer().notNull(), meta: jsonb("meta_data").$type<Meta>() });
`,
    "src/app.ts": `import type { Row } from "tidychain";
import { chain } from "tidychain/macro";
import { exactly } from "./exact.js";
import { posts } from "./schema.js";
const all = chain(posts);
exactly<Row<typeof all>, { id: number; meta: { tags: string[] } | null }>(true);
`,
  });
  project.link("drizzle-orm");
  t.deepEqual(await project.tidychain("check"), CLEAN);
});

test.serial("a warning is shown, in a .chain file too, and fails the check only if that is asked for", async (t) => {
  const text = `${IMPORTS}export const q = chain(penguins, semiJoin(penguins));\n`;
  const files = { "src/schema.ts": SCHEMA, "src/a.ts": text, "src/b.chain": text };
  const project = createProject(7, files, documented("contentMappers"));
  const { code, output } = await project.tidychain("check");
  t.is(code, 0);
  t.deepEqual(output.match(/^\S.*?: warning \w+/gm), [
    "src/a.ts(3,34): warning TS770002",
    "src/b.chain(3,34): warning TS770002",
  ]);
  t.regex(output, /\(implicit-join-keys\)$/m);
  t.deepEqual(await project.tidychain("check", "--fail-on-warnings"), { code: 1, output });
});
