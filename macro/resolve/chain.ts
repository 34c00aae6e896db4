// Resolves one chain: from its syntax to its plan, its values and its errors.
import { type Diagnostic, fail, failSilently } from "../diagnostics/diagnostic.js";
import type { Declarations } from "../read/declarations.js";
import { type Call, calledName, type Syntax } from "../read/syntax.js";
import { Context, type Extension, type Grammar, LimitError } from "./context.js";
import { expand, spliced } from "./expand.js";
import type { Frame } from "./frame.js";
import { misplaced } from "./functions/index.js";
import { checkArguments } from "./signature.js";
import { isSource, resolveChain, resolveSource, UNKNOWN_FRAME } from "./sources.js";
import { Step, type Verb } from "./step.js";
import { unreadableAfter } from "./unreadable.js";
import { VERBS } from "./verbs/index.js";

export interface Resolved {
  readonly frame: Frame;
  readonly context: Context;
  readonly diagnostics: readonly Diagnostic[];
}

function verbOf(context: Context, syntax: Syntax): Verb {
  const name = syntax.kind === "call" ? syntax.callee : syntax;
  if (name.kind === "member") context.declarations.lookup(name);
  if (name.kind !== "name") return fail(syntax.span, "A step must be a verb, such as filter(...), or a definition.");
  const { names } = context.grammar.extension;
  const verb = VERBS.get(name.name) ?? misplaced(context, name, "verb", [...VERBS.keys(), ...names]);
  return syntax.kind === "call" ? verb : fail(syntax.span, `\`${name.name}\` must be called.`, `Write ${verb.usage}.`);
}

function applyVerb(context: Context, frame: Frame, verb: Verb, call: Call): Frame {
  const name = calledName(call)!;
  if (context.guard.length && !verb.optional) {
    fail(
      call.span,
      `\`${name}\` cannot stand in a \`when\`, whose steps must leave the columns as they are.`,
      "A `when` takes filters, semiJoin, antiJoin, arrange and head.",
    );
  }
  if (frame.write && name !== "returning" && name !== "showQuery") {
    fail(call.span, "Nothing but `returning` can follow a write.");
  }
  if (frame.page && name !== "showQuery") {
    fail(call.span, "`page` must be the last step.", `Put \`${name}\` before it.`);
  }
  context.grammar.extension.checkVerb(frame, name, call.span);
  const step = new Step(context, frame, name, call, verb.options ?? []);
  checkArguments(verb, name, step.args, call.span);
  const result = verb.apply(step);
  if (!result.columns.length && !result.write && !frame.uncertain) fail(call.span, "This leaves no column.");
  const previous = verb.keepsColumns ? result.previous : { frame, verb: name };
  return {
    ...result,
    previous,
    omitted: unreadableAfter(step, result),
    uncertain: frame.uncertain || result.uncertain,
    target: verb.picksRows ? result.target : undefined,
  };
}

function applyStep(context: Context, frame: Frame, given: Syntax): Frame {
  context.spend("steps");
  context.noteScope(given.span, frame.columns);
  const { extension } = context.grammar;
  let verb: Verb | undefined;
  const result = context.attempt(() => {
    const syntax = expand(context, given);
    const several = syntax.kind === "array" ? syntax.items : extension.split(syntax);
    if (several) return context.nested(syntax.span, () => applySteps(context, frame, several));
    const extended = extension.apply(context, frame, syntax);
    if (extended) return extended;
    verb = verbOf(context, syntax);
    return frame.uncertain && !verb.keepsColumns ? failSilently() : applyVerb(context, frame, verb, syntax as Call);
  });
  if (result) return result;
  // A failed step that keeps the columns may have been the one to give an order, or to pick the rows of a write.
  return verb?.keepsColumns || context.guard.length ? { ...frame, incomplete: true } : { ...frame, uncertain: true };
}

function applySteps(context: Context, frame: Frame, steps: readonly Syntax[]): Frame {
  const flat = context.attempt(() => spliced(context, steps));
  return flat?.reduce((current, step) => applyStep(context, current, step), frame) ?? { ...frame, uncertain: true };
}

const grammarWith = (extension: Extension): Grammar => ({
  source: (context, syntax) => extension.asSource(resolveSource(context, syntax), syntax.span),
  isSource,
  steps: applySteps,
  extension,
});

export function resolve(declarations: Declarations, chain: Call, extension: Extension): Resolved {
  const context = new Context(declarations, grammarWith(extension), chain.span);
  try {
    return { frame: resolveChain(context, chain), context, diagnostics: context.diagnostics };
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    return { frame: UNKNOWN_FRAME, context, diagnostics: [error.diagnostic] };
  }
}
