// A build takes long, so each test makes as few as it can.
import test from "ava";
import { PETS, until } from "../macro/hosts/project.js";
import { ROOT } from "../support/app.js";
import { createStack, tool } from "./project.js";

const NEXT = tool("next/dist/bin/next");

const SETTINGS = `experimental: { cpus: 1 }, turbopack: { root: ${JSON.stringify(ROOT)} }`;

const COMPILER_OPTIONS = { strict: true, skipLibCheck: true, module: "esnext", moduleResolution: "bundler" };

const withoutExtensions = (text) => text.replace(/(from "\.\/\w+)\.js"/g, '$1"');

const FILES = {
  "tsconfig.json": {
    compilerOptions: { ...COMPILER_OPTIONS, target: "es2022", jsx: "react-jsx", paths: { "@/*": ["./src/*"] } },
    include: ["next-env.d.ts", "**/*.ts", "**/*.tsx", ".next/types/**/*.ts"],
  },
  "next.config.ts": `import type { NextConfig } from "next";
const config: NextConfig = { ${SETTINGS} };
export default config;`,
  "src/schema.ts": PETS["src/schema.ts"],
  "src/same.ts": PETS["src/same.ts"],
  "src/queries.ts": withoutExtensions(PETS["src/queries.ts"]).replace("./schema", "@/schema"),
  "src/loud.chain": withoutExtensions(PETS["src/loud.chain"]),
  "src/app/page.module.css": ".names { color: red }",
  "src/app/layout.tsx": `export default function Layout({ children }: { children: React.ReactNode }) {
  return <html><body>{children}</body></html>;
}`,
  "src/app/page.tsx": `import { connect, integer, table, text } from "tidychain";
import { chain } from "tidychain/macro";
import { loud } from "@/loud.chain";
import { named } from "@/queries";
import { pets } from "@/schema";
import styles from "./page.module.css";

export const dynamic = "force-dynamic";
const stored = table("pets", { id: integer(), old_name: text(), new_name: text() });

export default async function Page() {
  const db = await connect("sqlite::memory:");
  await db.copyTo(stored, [{ id: 2, old_name: "old", new_name: "new" }]);
  const queries = [named(2), loud({ id: 2 }), chain(pets, transmute({ name: name + "?" }))];
  const names: string[] = (await Promise.all(queries.map((query) => db.pull(query, "name")))).flat();
  return <main className={styles.names}>{names.join()}</main>;
}`,
};

const PACKAGES = ["next", "typescript", "better-sqlite3"];

/** Starts `next start` or `next dev`, and gives a function that reads the page. */
async function serve(t, project, ...args) {
  const server = project.start(t, [NEXT, ...args, "--hostname", "127.0.0.1", "--port", "0"]);
  const [, url] = await server.next(/(http:\/\/127\.0\.0\.1:\d+)[^]*Ready/);
  return async () => {
    const page = await (await fetch(url)).text();
    return /<main.*?>(.*?)</.exec(page)?.[1] ?? page;
  };
}

const projects = { "--turbopack": await createStack(FILES, PACKAGES), "--webpack": await createStack(FILES, PACKAGES) };

for (const [bundler, project] of Object.entries(projects)) {
  test.serial(`next build ${bundler} passes after init, and follows a schema edit under a warm cache`, async (t) => {
    await project.succeed([NEXT, "build", bundler]);
    t.is(await (await serve(t, project, "start"))(), "old,old!,old?");
    project.editSchema();
    await project.succeed([NEXT, "build", bundler]);
    t.is(await (await serve(t, project, "start"))(), "new,new!,new?");
  });

  test.serial(`next dev ${bundler} follows a schema edit`, async (t) => {
    project.editSchema();
    const read = await serve(t, project, "dev", bundler);
    t.is(await read(), "new,new!,new?");
    project.write("src/schema.ts", FILES["src/schema.ts"]);
    t.truthy(await until(async () => (await read()) === "old,old!,old?"));
  });

  if (bundler === "--webpack") continue;
  test.serial("next build fails on a type error, and shows a warning", async (t) => {
    project.write(
      "src/queries.ts",
      `${FILES["src/queries.ts"]}export const all = (name: string) => chain(pets, select(name));`,
    );
    project.write("src/wrong.ts", 'import { named } from "./queries";\nnamed("2");');
    const { code, output } = await project.run([NEXT, "build"]);
    t.is(code, 1);
    t.regex(output, /src\/wrong\.ts\(2,7\): error TS2345/);
    t.regex(output, /src\/queries\.ts:12:\d+: warning: `name` is the column here/);
  });
}

test.serial("with Babel and no withTidychain, stale SQL fails the build", async (t) => {
  const files = {
    ...FILES,
    ".babelrc": { presets: ["next/babel"], plugins: ["tidychain/babel"] },
    "next.config.ts": `export default { ${SETTINGS}, typescript: { ignoreBuildErrors: true } };`,
    "src/app/page.tsx": `import { named } from "@/queries";
export default () => <main>{JSON.stringify(named(1))}</main>;`,
  };
  const project = await createStack(files, PACKAGES, { init: false });
  await project.succeed([NEXT, "build"]);
  project.editSchema();
  const { code, output } = await project.run([NEXT, "build"]);
  t.is(code, 1);
  t.regex(output, /the SQL in src\/queries\.ts is out of date[^]*withTidychain/);
});
