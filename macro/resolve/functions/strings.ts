// The functions of text that come from stringr and readr.
import { apply, call, text } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { REAL } from "../../plan/types.js";
import { expectText } from "../expect.js";
import { type ChainFunction, fn, type Invocation } from "../invocation.js";
import { groupOf, replacing } from "./regexes.js";
import { countIn } from "./replacing.js";

const NUMBER = String.raw`-?(?:\d[\d,]*(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?`;

const ofText = (usage: string, summary: string, build: (x: Expr, call: Invocation) => Expr): ChainFunction =>
  fn(usage, summary, (invocation) => build(expectText(invocation.terms()[0], invocation.name), invocation));

export const strings: readonly ChainFunction[] = [
  ofText("strSquish(x)", "Trimmed, with each run of white space within it as one space.", (x, { span }) =>
    apply("trim", replacing(x, { source: "\\s+", flags: "g", span }, [text(" ")])),
  ),
  ofText(
    "strToTitle(x)",
    "With a capital at the start of each word, and small letters after.",
    (x, { span }) => ({ ...apply("titleCase", x), span }) as Expr,
  ),
  fn("strCount(x, search)", "How often a text or a regular expression matches, with no overlap.", countIn),
  ofText("parseNumber(x)", "The first number in the text, which commas may group, or null.", (x, { span }) => {
    const number = groupOf(x, { source: NUMBER, flags: "", span }, 0);
    return call("parseReal", [apply("replace", number, text(","), text(""))], REAL, true);
  }),
];
