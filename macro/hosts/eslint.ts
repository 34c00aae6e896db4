// `tidychain/eslint`. A chain only looks like JavaScript, so what rules say about it is dropped, whichever they are.
import type { ESLint, Linter, Rule } from "eslint";
import type * as Regions from "./chain-regions.js";
import type * as Warnings from "./eslint-warnings.js";
import { mayUseMacro } from "./sources.js";

/** Rules that read `!!x` as a test of `x`, and so blame the value itself. */
const ABOUT_CONDITIONS =
  /(^|\/)(strict-boolean-expressions|no-unnecessary-condition|no-extra-boolean-cast|prefer-nullish-coalescing|explicit-length-check)$/;

const OWN_RULE = "tidychain/warnings";

const within = ({ start, end }: Regions.Range, offset: number): boolean => start <= offset && offset < end;

function sift(messages: Linter.LintMessage[], path: string, text: string): Linter.LintMessage[] {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { regions, offsetOf } = (require("./chain-regions.js") as typeof Regions).chainRegions(path, text);

  function isTrue({ line, column, fatal, ruleId }: Linter.LintMessage): boolean {
    const offset = offsetOf(line, column);
    const region = regions.findLast((each) => within(each, offset));
    if (!region || fatal || ruleId === null || ruleId === OWN_RULE) return true;
    const value = region.values.find((each) => within(each, offset));
    return value !== undefined && !ABOUT_CONDITIONS.test(ruleId);
  }

  /** A fix may move a chain, as when it turns an arrow function's body into a block, but must keep its text. */
  const isHarmless = ({ range: [from, to], text: replacement }: Rule.Fix): boolean =>
    regions.every(
      ({ start, end }) =>
        to < start || end <= from || (from <= start && end <= to && replacement.includes(text.slice(start, end))),
    );

  return messages.filter(isTrue).map(({ fix, suggestions, ...message }) => {
    const harmless = suggestions?.filter((each) => message.ruleId === OWN_RULE || isHarmless(each.fix));
    return { ...message, ...(fix && isHarmless(fix) && { fix }), ...(harmless?.length && { suggestions: harmless }) };
  });
}

const texts = new Map<string, string>();

const processor: Linter.Processor = {
  meta: { name: "tidychain/chains" },
  supportsAutofix: true,
  preprocess(text, path) {
    // ESLint counts positions from after a byte-order mark.
    if (mayUseMacro(path, text)) texts.set(path, text.replace(/^\uFEFF/, ""));
    return [text];
  },
  postprocess(blocks, path) {
    const [messages, text] = [blocks.flat(), texts.get(path)];
    texts.delete(path);
    return text !== undefined && messages.length ? sift(messages, path, text) : messages;
  },
};

const warnings: Rule.RuleModule = {
  meta: { type: "problem", docs: { description: "Show the warnings of chains" }, hasSuggestions: true, schema: [] },
  create: (context) => ({
    Program(): void {
      if (!mayUseMacro(context.physicalFilename, context.sourceCode.text)) return;
      // eslint-disable-next-line @typescript-eslint/no-require-imports
      (require("./eslint-warnings.js") as typeof Warnings).reportWarnings(context);
    },
  }),
};

const plugin: ESLint.Plugin = { meta: { name: "tidychain" }, processors: { chains: processor }, rules: { warnings } };

/**
 * Keeps ESLint's rules and fixes out of chains, and shows tidychain's own warnings. The JavaScript after a `!!` is still checked.
 *
 * @example
 * export default [js.configs.recommended, tidychain.configs.recommended];
 */
const tidychain: ESLint.Plugin & { configs: { recommended: Linter.Config } } = Object.assign(plugin, {
  configs: {
    recommended: {
      name: "tidychain/recommended",
      // Not `files`, which would make ESLint read TypeScript also where it has no parser for it.
      ignores: ["**/*", "!**/*.{js,jsx,cjs,mjs,ts,tsx,cts,mts,chain}"],
      processor,
      plugins: { tidychain: plugin },
      rules: { [OWN_RULE]: "warn" as const },
    },
  },
});

export = tidychain;
