// Carries a compilation's edits over to Babel's tree. Kept source keeps its own nodes, and with them its source map.
import type * as Babel from "@babel/core";
import type { Compilation } from "../compile.js";
import type { Span } from "../diagnostics/diagnostic.js";
import type { Edit } from "../emit/imports.js";
import type { Kept } from "../emit/inputs.js";

type Node = Babel.types.Node;
type Api = Pick<typeof Babel, "types" | "template">;

const keyOf = ({ start, end }: Node | Span): string => `${start}-${end}`;

const PARSING = { placeholderPattern: false, preserveComments: false } as const;

function keptNode({ types }: Api, call: Node, { span, without }: Kept): Node {
  let found: Node | undefined;
  // Babel's expressions start within their parentheses, and TypeScript's at them.
  types.traverseFast(call, (node) => {
    if (!found && node.start! >= span.start && node.end! <= span.end && types.isExpression(node)) found = node;
  });
  if (types.isCallExpression(found) && without.length) {
    found.arguments = found.arguments.map((argument) => {
      const isMarked = without.some(({ start }) => start === argument.start);
      return isMarked
        ? ((argument as Babel.types.UnaryExpression).argument as Babel.types.UnaryExpression).argument
        : argument;
    });
  }
  return found!;
}

function replacementOf(babel: Api, call: Node, { pieces }: Edit): Babel.types.Expression {
  const kept: Record<string, Node> = {};
  const code = pieces.map((piece, i) => {
    if (typeof piece === "string") return piece;
    kept[`kept${i}`] = keptNode(babel, call, piece);
    return `%%kept${i}%%`;
  });
  const expression = babel.template.expression(code.join(""), { syntacticPlaceholders: true })(kept);
  return Object.assign(expression, { loc: call.loc, start: call.start, end: call.end });
}

export function applyToProgram(
  babel: Api,
  program: Babel.NodePath<Babel.types.Program>,
  compilation: Compilation,
): void {
  const { types, template } = babel;
  const pending = new Map(compilation.edits.map((edit) => [keyOf(edit.span), edit]));
  const replace = (path: Babel.NodePath): void => {
    const edit = pending.get(keyOf(path.node));
    if (edit && pending.delete(keyOf(edit.span))) path.replaceWith(replacementOf(babel, path.node, edit));
  };
  // On the way out, so that a chain within kept source is replaced before the source moves.
  program.traverse({ CallExpression: { exit: replace }, OptionalCallExpression: { exit: replace } });
  if (pending.size) {
    throw new Error("tidychain must see a file before any other Babel plugin changes its chains. List it first.");
  }

  const imports = new Map(compilation.macroImports.map(({ span, replacement }) => [span.start, replacement]));
  const unused = new Map(compilation.unusedImports.map(({ span, names }) => [span.start, names]));
  for (const statement of program.get("body")) {
    const { node } = statement;
    const names = unused.get(node.start!);
    if (imports.has(node.start!)) statement.remove();
    else if (names && types.isImportDeclaration(node)) {
      node.specifiers = node.specifiers.filter(({ local }) => !names.includes(local.name));
      if (!node.specifiers.length) statement.remove();
    }
  }
  program.unshiftContainer("body", template.statements.ast([...imports.values()].join(""), PARSING));
  program.pushContainer("body", template.statements.ast(compilation.hoisted, PARSING));
  program.scope.crawl();
}
