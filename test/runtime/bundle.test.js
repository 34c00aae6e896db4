import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import test from "ava";
import { build } from "esbuild";
import { createApp, ROOT } from "../support/app.js";
import { freshPostgresUrl } from "../support/postgres.js";

const SCHEMA = `import { integer, real, table, text } from "tidychain";
export const penguins = table("penguins", { id: integer().primaryKey(), species: text(), mass: real().nullable() });`;

async function bundle(source, options) {
  const app = createApp({ dialects: options.dialects });
  app.compile("schema.ts", SCHEMA);
  app.compile("app.ts", source);
  const { metafile, outputFiles } = await build({
    entryPoints: [app.path("app.js")],
    bundle: true,
    minify: true,
    platform: "node",
    format: options.format,
    external: options.external,
    metafile: true,
    write: false,
  });
  return { app, code: outputFiles[0].text, inputs: Object.keys(Object.values(metafile.outputs)[0].inputs) };
}

test("a one-query app on tidychain/sqlite is at most 8 kB, with no code that it cannot call", async (t) => {
  const { code, inputs } = await bundle(
    `import Sqlite from "better-sqlite3";
    import { chain } from "tidychain/macro";
    import { wrap } from "tidychain/sqlite";
    import { penguins } from "./schema.js";
    console.log(await wrap(new Sqlite("app.db")).collect(chain(penguins, filter(id == !!Number(process.argv[2])))));`,
    { dialects: ["sqlite"], format: "esm", external: ["better-sqlite3"] },
  );
  const size = gzipSync(code, { level: 9 }).length;
  t.true(size <= 8000, `${size} bytes`);
  t.log(`${size} bytes`);
  t.deepEqual(
    inputs.filter((path) => /\/(macro|postgres)\/|\/tables\/(?!loaders)/.test(path)),
    [],
  );
});

for (const format of ["esm", "cjs"]) {
  test(`a ${format} bundle with connect holds no driver, and finds the one that it needs`, async (t) => {
    const { app, code, inputs } = await bundle(
      `import { connect } from "tidychain";
      import { penguins } from "./schema.js";
      connect(process.argv[2]).then((db) => db.copyTo(penguins, [{ id: 1, species: "Adelie" }]).then(console.log).finally(() => db.close()));`,
      { format },
    );
    t.deepEqual(
      inputs.filter((path) => /node_modules\/(postgres|better-sqlite3)/.test(path)),
      [],
    );
    const file = format === "esm" ? "bundle.mjs" : "bundle.cjs";
    app.write(file, code);
    symlinkSync(join(ROOT, "node_modules", "postgres"), app.path("node_modules/postgres"), "junction");
    t.is(
      execFileSync(process.execPath, [app.path(file), await freshPostgresUrl()], { encoding: "utf8" }).replace(
        /\D\[\d+m/g,
        "",
      ),
      "1\n",
    );
  });
}
