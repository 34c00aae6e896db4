// Linters take the `!!` of a condition for a needless cast, and their fixes remove it.
import type { App } from "./app.js";
import { addImport, addToList, addToObject, importOf, replaceInObject } from "./config-file.js";

function eslint(app: App): void {
  const config = app.findConfig("eslint.config");
  const lines = [importOf("tidychain/eslint"), "tidychain.configs.recommended"];
  const change = (text: string): string | undefined => {
    const changed = addToList(config!, text, lines[1]!);
    return changed && addImport(config!, changed, "tidychain/eslint");
  };
  if (config) app.edit(config, "tidychain/eslint", change, lines);
  else if (app.has("eslint")) app.ask("Add to the list in eslint.config.js, or --fix will break chains:", lines);
}

/** A linter that cannot be kept out of chains, so that its rule must be off everywhere. */
interface Linter {
  readonly packageName: string;
  /** The first is the one to create. */
  readonly configs: readonly [string, ...string[]];
  /** The keys that lead to the rule's group. */
  readonly group: readonly string[];
  /** The rule's spellings. The first is the one to add. */
  readonly rules: readonly [string, ...string[]];
  /** What its formatter wants in a new file. */
  readonly indent: string;
}

const BIOME: Linter = {
  packageName: "@biomejs/biome",
  configs: ["biome.json", "biome.jsonc", ".biome.json", ".biome.jsonc"],
  group: ["linter", "rules", "complexity"],
  rules: ["noExtraBooleanCast"],
  indent: "\t",
};

const OXLINT: Linter = {
  packageName: "oxlint",
  configs: [".oxlintrc.json", ".oxlintrc.jsonc", "oxlint.config.ts", "oxlint.config.mts"],
  group: ["rules"],
  rules: ["no-extra-boolean-cast", "eslint/no-extra-boolean-cast"],
  indent: "  ",
};

function turnRuleOff(app: App, { packageName, configs, group, rules, indent }: Linter): void {
  const setting = `"${rules[0]}": "off"`;
  const nested = group.reduceRight((inner, key) => `"${key}": { ${inner} }`, setting);
  // A monorepo keeps one at its root, and a second would replace it or clash with it.
  const config = app.findUpwards(configs);
  if (!config) {
    if (app.has(packageName)) {
      app.write(configs[0], `${JSON.stringify(JSON.parse(`{${nested}}`), null, indent)}\n`, "created");
    }
    return;
  }
  const text = app.read(config);
  const replaced = rules.map((rule) => replaceInObject(config, text, [...group, rule], '"off"')).find(Boolean);
  const changed = replaced ?? addToObject(config, text, group, setting);
  if (changed === text) app.inPlace.push(`${config}: ${setting}`);
  else if (changed) app.write(config, changed, setting);
  else app.ask(`Add to ${config}, or its fixes will remove \`!!\` from chains:`, [nested]);
}

export function setUpLinters(app: App): void {
  eslint(app);
  turnRuleOff(app, BIOME);
  turnRuleOff(app, OXLINT);
}
