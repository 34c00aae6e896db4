// The ESLint rule that shows the compiler's warnings.
import { resolve } from "node:path";
import type { AST, Rule } from "eslint";
import { compile } from "../compile.js";
import { positionOf } from "../diagnostics/position.js";
import { parse } from "../read/project.js";
import { problemOf } from "../typing/problems.js";

export function reportWarnings(context: Rule.RuleContext): void {
  const { text } = context.sourceCode;
  const file = parse(resolve(context.physicalFilename), text);
  const { diagnostics, warnings } = compile(file.fileName, text);
  const positionAt = (offset: number): AST.SourceLocation["start"] => {
    const { line, column } = positionOf(file, offset);
    return { line, column: column - 1 };
  };
  for (const warning of [...diagnostics.filter((each) => each.warning), ...warnings]) {
    const { span, message, fixes } = problemOf(warning, { file, start: 0, end: 0 });
    context.report({
      loc: { start: positionAt(span.start), end: positionAt(span.end) },
      message,
      suggest: fixes.map(({ title, replacement }) => ({
        desc: title,
        fix: (fixer) => fixer.replaceTextRange([span.start, span.end], replacement),
      })),
    });
  }
}
