import { ESLint } from "eslint";
import test from "ava";
import tidychain from "tidychain/eslint";
import typescript from "typescript-eslint";
import { createProject, documented, PETS } from "./project.js";

const CHAINS = `import { chain, define } from "tidychain/macro";
import { pets } from "./schema.js";

const isSmall = define((x) => x < 3 && x != null);
export const find = (flag = true, least = 1) => chain(
  pets,
  filter(!!flag ? isSmall(id) : !!!flag, /* 🐕 */ id > !!least),
  mutate({ label: \`\${name}\`, size: -id ?? 0 }),
  when(!!flag, arrange(desc(id))),
);
`;

const project = createProject({
  "src/schema.ts": PETS["src/schema.ts"],
  "src/typed.ts": CHAINS,
  "tsconfig.json": { compilerOptions: { strict: true, module: "nodenext" }, include: ["src"] },
  "eslint.config.mjs": documented("ESLint", "js"),
});

async function lint(name, text, options) {
  const [result] = await new ESLint({ cwd: project.folder, ...options }).lintText(text, { filePath: name });
  return { rules: result.messages.map(({ ruleId, message }) => ruleId ?? message), output: result.output ?? text };
}

test("without the processor, the rules object to a chain, and --fix breaks it", async (t) => {
  const bare = {
    overrideConfig: {
      processor: { preprocess: (text) => [text], postprocess: (lists) => lists.flat(), supportsAutofix: true },
    },
  };
  const { rules, output } = await lint("src/a.js", CHAINS, { fix: true, ...bare });
  t.true(rules.includes("no-undef"));
  t.not(output, CHAINS);
});

for (const name of ["a.js", "a.ts", "a.test.tsx", "a.chain"]) {
  test(`${name}: the recommended rules leave chains alone`, async (t) => {
    for (const text of [CHAINS, `\uFEFF${CHAINS.replaceAll("\n", "\r\n")}`]) {
      t.deepEqual(await lint(`src/${name}`, text, { fix: true }), { rules: [], output: text });
    }
  });
}

test("so do the rules that use types", async (t) => {
  const overrideConfig = [
    ...typescript.configs.strictTypeChecked,
    { languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: project.folder } } },
  ];
  t.deepEqual(await lint("src/typed.ts", CHAINS, { fix: true, overrideConfig }), { rules: [], output: CHAINS });
});

test("JavaScript around a chain and after !! is still checked, and fixed only around it", async (t) => {
  const text = CHAINS.replace("!!least", "!!(lest + chain(pets, head(!!least), select(id)))").concat(
    "if (!!find) lost();\n",
  );
  const { rules, output } = await lint("src/a.js", text, { fix: true });
  t.deepEqual(rules, ["no-undef", "no-undef"]);
  t.is(output, text.replace("!!find", "find"));
});

test("a fix may move a chain, but not change it", async (t) => {
  const overrideConfig = {
    rules: { "arrow-body-style": ["error", "as-needed"], eqeqeq: "error", quotes: ["error", "single"] },
  };
  const text = `import { chain } from 'tidychain/macro';\nexport const q = (t) => { return chain(t, filter(a == "b")); };`;
  const { output } = await lint("src/a.js", text, { fix: true, overrideConfig });
  t.true(output.endsWith('(t) => chain(t, filter(a == "b"));'));
});

test("the configuration makes ESLint read no more files, and leaves other kinds to their processors", async (t) => {
  const overrideConfig = [{ files: ["**/*.md"] }, tidychain.configs.recommended];
  const eslint = new ESLint({ cwd: project.folder, overrideConfigFile: true, overrideConfig });
  t.is(await eslint.calculateConfigForFile("src/typed.ts"), undefined);
  t.is((await eslint.calculateConfigForFile("README.md")).processor, undefined);
});

test("a chain's warning is shown at its place, with its fix as a suggestion", async (t) => {
  const text = `${CHAINS}export const named = (name) => chain(pets, transmute({ name }));\n`;
  const eslint = new ESLint({ cwd: project.folder });
  const [{ messages }] = await eslint.lintText(text, { filePath: "src/a.js" });
  t.like(messages, [{ ruleId: "tidychain/warnings", severity: 1, line: 11, column: 56 }]);
  t.is(messages[0].suggestions[0].fix.text, "name: !!name");
});
