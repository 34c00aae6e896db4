// A reader takes no value from a source that has none, so nothing would tell it that the source has changed. If the
// source is in another module, the reader looks at it once, by its name.
import { declarationOf } from "../read/scopes.js";
import type { Syntax } from "../read/syntax.js";
import { ts } from "../typescript.js";
import type { Context } from "./context.js";

/** The name that a path such as `reports.recent()` starts with. */
function startOfPath(node: ts.Node): ts.Identifier | undefined {
  if (ts.isIdentifier(node)) return node;
  const isPath = ts.isPropertyAccessExpression(node) || (ts.isCallExpression(node) && !node.arguments.length);
  return isPath && !("typeArguments" in node && node.typeArguments) ? startOfPath(node.expression) : undefined;
}

/** Whether the name has this value at the end of its module too, where the check stands. */
function isModuleValue(name: ts.Identifier): boolean {
  const declaration = declarationOf(name.text, name);
  if (!declaration || declaration !== declarationOf(name.text, name.getSourceFile())) return false;
  return !ts.isTypeOnlyImportDeclaration(declaration);
}

/** Notes the chain that `use` leads to, which has no values. */
export function noteImportedChain(context: Context, use: Syntax, chain: Syntax, fingerprint: string): void {
  const { file } = context.root;
  if (use.node.getSourceFile() !== file || chain.span.file === file) return;
  const name = startOfPath(use.node);
  if (!name || !isModuleValue(name)) return;
  const code = use.node.getText();
  context.importedChains.set(code, { span: use.span, code, name: name.text, fingerprint });
}
