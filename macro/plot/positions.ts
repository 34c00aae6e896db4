// A layer's `$position`: a name, or a call that has settings of its own.
import type { Json, PositionName } from "../../runtime/contract/figure.js";
import type { Rule } from "../../runtime/contract/plot-settings.js";
import { fail } from "../diagnostics/diagnostic.js";
import { type Call, calledName } from "../read/syntax.js";
import { expand } from "../resolve/expand.js";
import { byName, checkArguments } from "../resolve/signature.js";
import type { PartArguments } from "./arguments.js";
import type { PlotPart } from "./model.js";
import type { Geom } from "./part.js";

interface Position extends PlotPart {
  readonly name: PositionName;
  /** For each of its settings: the layer's setting that it becomes, and its rule. */
  readonly settings: Readonly<Record<string, readonly [string, Rule]>>;
}

const position = (name: PositionName, summary: string, settings: Position["settings"]): Position => ({
  name,
  usage: `position${name[0]!.toUpperCase()}${name.slice(1)}()`,
  summary,
  settings,
  options: Object.keys(settings).map((each) => `$${each}`),
  read: () => undefined,
});

export const POSITIONS = byName([
  position("dodge", "Sets groups side by side, within $width.", { width: ["dodgeWidth", "positive"] }),
  position("stack", "Piles groups up. $vjust: 0.5 puts a label in the middle of its part.", {
    vjust: ["stackAt", "share"],
  }),
  position("fill", "Piles groups up to a height of 1.", { vjust: ["stackAt", "share"] }),
  position("jitter", "Moves each point a little at random.", {
    width: ["width", "size"],
    height: ["height", "size"],
    seed: ["seed", "number"],
  }),
]);

export function positionOf(
  args: PartArguments,
  { positions }: Geom,
): { position: PositionName; settings: Record<string, Json> } {
  const given = args.settings.get("position");
  const syntax = given && expand(args.context, given);
  const called = syntax && POSITIONS.get(calledName(syntax)!);
  if (!called) return { position: args.choice("position", positions) ?? positions[0]!, settings: {} };
  if (!positions.includes(called.name)) {
    fail(
      syntax.span,
      `\`${args.name}\` cannot take this position.`,
      `It takes ${positions.map((name) => `"${name}"`).join(", ")}.`,
    );
  }
  const inner = args.inner(syntax as Call, called);
  checkArguments(called, inner.name, inner.positional, syntax.span);
  const settings = [...inner.settings.keys()].map((name) => {
    const [setting, rule] = called.settings[name]!;
    return [setting, inner.setting(name, rule)!] as const;
  });
  return { position: called.name, settings: Object.fromEntries(settings) };
}
