import type { Axis } from "../../../runtime/contract/figure.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Syntax } from "../../read/syntax.js";
import { spliced } from "../../resolve/expand.js";
import { turned } from "../aesthetics.js";
import { type Given, isNullLiteral, type PartArguments } from "../arguments.js";
import type { Draft, Facets, PlotPart } from "../model.js";

const FREE: Readonly<Record<string, readonly Axis[]>> = {
  fixed: [],
  free: ["x", "y"],
  free_x: ["x"],
  free_y: ["y"],
  freeX: ["x"],
  freeY: ["y"],
};

function facetsOf(
  args: PartArguments,
  given: readonly (readonly ["wrap" | "row" | "column", readonly (Syntax | undefined)[]])[],
): Facets {
  const variables = new Map<string, Given>();
  const itemsOf = (syntax: Syntax | undefined): readonly Syntax[] =>
    !syntax || isNullLiteral(syntax) ? [] : syntax.kind === "array" ? spliced(args.context, syntax.items) : [syntax];
  const register = (syntax: Syntax): string => {
    if (syntax.kind === "literal") {
      fail(syntax.span, "A facet needs a column, and this is a constant.", "Write the column's bare name.");
    }
    const name = `facet${variables.size + 1}`;
    variables.set(name, { syntax, owner: args });
    return name;
  };
  const sides = given.map(([side, lists]) => [side, lists.flatMap(itemsOf).map(register)] as const);
  if (!variables.size) {
    fail(args.span, `\`${args.name}\` needs a column to split the plot by.`, `Write ${args.part.usage}.`);
  }
  return {
    sides: new Map(sides.filter(([, names]) => names.length)),
    variables,
    free: FREE[args.choice("scales", Object.keys(FREE)) ?? "fixed"]!,
  };
}

/** If the scale is free, the facets that split it. In a grid, a column shares its x axis and a row its y axis. */
export function facetsFreeing(scale: string, { facets, coordFlip }: Draft): readonly string[] | undefined {
  const axis = facets?.free.find((each) => turned(each, coordFlip) === scale);
  return axis && (facets!.sides.get("wrap") ?? facets!.sides.get(axis === "x" ? "column" : "row") ?? []);
}

export const facetParts: readonly PlotPart[] = [
  {
    usage: "facetWrap(...columns)",
    summary: "A panel for each combination of the columns, wrapped into rows.",
    options: ["$ncol", "$nrow", "$scales"],
    read(args, draft) {
      draft.facets = {
        ...facetsOf(args, [["wrap", args.positional]]),
        columns: args.setting("ncol", "count"),
        rows: args.setting("nrow", "count"),
      };
    },
  },
  {
    usage: "facetGrid(rows?, cols?)",
    summary: "A table of panels. Each side takes a column, a list of them, or null.",
    options: ["$rows", "$cols", "$scales"],
    keysAreSettings: true,
    read(args, draft) {
      const [rows, columns] = args.positional;
      draft.facets = facetsOf(args, [
        ["row", [rows, args.settings.get("rows")]],
        ["column", [columns, args.settings.get("cols")]],
      ]);
    },
  },
];
