import { excerpt, fail, type Span, withRelated } from "../diagnostics/diagnostic.js";
import { type Arrow, mapParts, type Syntax } from "./syntax.js";

/**
 * Marks the body of a definition with where it is used, so that an error in it shows both places, and so that a
 * `!!` value in it can be fetched from the definition at run time.
 */
export function usedThrough(body: Syntax, name: Syntax, use: Span, count: () => void): Syntax {
  const notes = [{ span: use, message: `\`${excerpt(name.span)}\` is used here.` }, ...(use.related ?? [])];
  const mark = (syntax: Syntax): Syntax => {
    count();
    const marked = { ...mapParts(syntax, mark), span: withRelated(syntax.span, ...notes), through: name };
    return marked.kind === "member" ? { ...marked, nameSpan: withRelated(marked.nameSpan, ...notes) } : marked;
  };
  return mark(body);
}

/** The arrow's body with `args` in place of its parameters. `count` is called for each piece of syntax copied. */
export function applyArrow(arrow: Arrow, args: readonly Syntax[], use: Span, count: () => void): Syntax {
  const { parameters } = arrow;
  const required = parameters.filter(({ rest, fallback }) => !rest && !fallback).length;
  if (args.length < required || (args.length > parameters.length && !parameters.at(-1)?.rest)) {
    const place = withRelated(use, { span: arrow.span, message: "It is defined here." });
    const names = parameters.map(({ name }) => name).join(", ");
    fail(
      place,
      `This function takes (${names}), but it is given ${args.length} argument${args.length === 1 ? "" : "s"}.`,
    );
  }
  const replace = (syntax: Syntax): Syntax => {
    count();
    if (syntax.kind !== "parameter" || syntax.arrow !== arrow.node) return mapParts(syntax, replace);
    const { name, rest, fallback } = parameters[syntax.index]!;
    if (rest) return { kind: "array", items: args.slice(syntax.index), node: syntax.node, span: syntax.span };
    const argument = args[syntax.index] ?? fallback!;
    if (!syntax.through) return argument;
    const note = { span: syntax.span, message: `It stands for \`${name}\` in this definition.` };
    return { ...argument, passed: true, standsFor: syntax.span, span: withRelated(argument.span, note) };
  };
  return replace(arrow.body);
}
