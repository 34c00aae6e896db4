// The tests of `tidychain/register`, for any version of Node: they differ in their hooks.
import { BROKEN, createProject, documented, expectFresh, FIRST, PETS } from "./project.js";

const REGISTER = ["--import", "tidychain/register"];

export function testRegister(test, label, node, app = PETS) {
  test.serial(`${label} runs ES modules`, async (t) => {
    const project = createProject(app);
    const command = documented("Node", "sh").trim().split(" ").slice(1);
    await expectFresh(t, project, async () => JSON.parse(await project.succeed(command, { node })));
  });

  test.serial(`${label} runs CommonJS`, async (t) => {
    const project = createProject(app, { type: "commonjs" });
    project.write("src/app.ts", `${PETS["src/app.ts"]}if (require.main !== module || !require.cache) throw 0;`);
    t.deepEqual(await project.report([...REGISTER, "src/app.ts"], { node }), FIRST);
    project.write("src/top.ts", 'import { report } from "./report.js"; console.log(JSON.stringify(await report()));');
    t.deepEqual(await project.report([...REGISTER, "src/top.ts"], { node }), FIRST);
    project.write("src/app.ts", 'import "./top.js";');
    t.regex((await project.run([...REGISTER, "src/app.ts"], { node })).stderr, /top\.ts uses top-level await/);
  });

  for (const type of ["commonjs", undefined]) {
    test.serial(`${label} reads TypeScript as tsconfig.json says, in a package of type ${type}`, async (t) => {
      const files = {
        "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./lib/*"] }, jsx: "react", jsxFactory: "h" } },
        "lib/colors/index.ts": "export enum Color { Red = 'red' }; export interface Shape {}",
        "lib/view.tsx": "const h = (tag: string) => tag; export default <b />;",
        "lib/age.ts": 'export const age = "source";',
        "lib/age.js": 'throw new Error("an old build");',
        "lib/old.cts": "const old: number = 1; export = old;",
        "app.ts": `import { Color, Shape } from "@/colors"; import view from "./lib/view";
          import { age } from "./lib/age.js"; import old from "./lib/old.cjs";
          console.log(Color.Red, view, age, old);`,
      };
      const output = await createProject(files, { type }).succeed([...REGISTER, "app.ts"], { node });
      t.is(output, "red b source 1\n");
    });
  }

  test.serial(`${label} keeps the meaning of JavaScript files with chains`, async (t) => {
    const project = createProject({
      ...app,
      "effect.js": 'console.log("effect"); export default 0;',
      "sloppy.cjs":
        'const { define } = require("tidychain/macro"); implicit = define((x) => x); console.log("sloppy");',
      "main.js": `import { chain } from "tidychain/macro"; import { pets } from "./src/schema.js";
        import unused from "./effect.js"; import "./sloppy.cjs";
        console.log(chain(pets, select(id)).chain.at);`,
    });
    t.is(await project.succeed([...REGISTER, "main.js"], { node }), "effect\nsloppy\nmain.js:3:21\n");
  });

  test.serial(`${label} --watch restarts after a schema edit, also one that cures an error`, async (t) => {
    const project = createProject(app);
    const watcher = project.start(t, ["--watch", ...REGISTER, "src/app.ts"], { node });
    await watcher.next(/"old","old!"[^]*Completed/);
    project.breakSchema();
    await watcher.next(BROKEN);
    await watcher.next(/Failed/);
    project.editSchema();
    t.truthy(await watcher.next(/"new","new!"/));
  });

  test.serial(`${label} reports a syntax error and a missing module at their place`, async (t) => {
    const project = createProject({ "bad.ts": "\nconst x: = 1;", "lost.ts": 'import "./nowhere.js";' });
    t.regex((await project.run([...REGISTER, "bad.ts"], { node })).stderr, /bad\.ts:2:10: error: Type expected/);
    t.regex((await project.run([...REGISTER, "lost.ts"], { node })).stderr, /Cannot find module.*nowhere.*lost\.ts/);
  });
}
