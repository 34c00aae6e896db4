// Finds where a file imports and calls the macros.
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import { ts } from "../typescript.js";
import { requiredModule } from "./nodes.js";
import { spanOf } from "./project.js";
import { referencesTo } from "./scopes.js";

export const MACRO_MODULE = "tidychain/macro";
/** What emitted code imports. */
export const RUNTIME_MODULE = "tidychain/runtime";
const MACROS = ["chain", "define"];

export interface MacroCall {
  readonly macro: "chain" | "define";
  readonly node: ts.CallExpression;
}

export interface MacroUses {
  /** The `import` statements of the macro module, and those that `require` it. */
  readonly imports: readonly ts.Statement[];
  /** In source order, so a call comes before those within it. */
  readonly calls: readonly MacroCall[];
  readonly diagnostics: readonly Diagnostic[];
}

/** A local name of a macro, or with no `macro`, of the whole module. */
interface Imported {
  readonly local: ts.Node;
  readonly declaration: ts.Node;
  readonly macro?: string;
}

const namesMacroModule = (node: ts.Node | undefined): boolean =>
  node !== undefined && ts.isStringLiteralLike(node) && node.text === MACRO_MODULE;

function importedBy(statement: ts.Statement): Imported[] | undefined {
  if (ts.isImportDeclaration(statement) && namesMacroModule(statement.moduleSpecifier)) {
    const clause = statement.importClause;
    if (clause?.phaseModifier === ts.SyntaxKind.TypeKeyword) return undefined;
    const bindings = clause?.namedBindings;
    const whole: Imported[] = clause?.name ? [{ local: clause.name, declaration: clause, macro: "default" }] : [];
    if (bindings && ts.isNamespaceImport(bindings)) return [...whole, { local: bindings.name, declaration: bindings }];
    const named = (bindings?.elements ?? []).filter((each) => !each.isTypeOnly);
    return [
      ...whole,
      ...named.map((each) => ({ local: each.name, declaration: each, macro: (each.propertyName ?? each.name).text })),
    ];
  }
  const [declaration, ...others] = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
  if (!declaration?.initializer || others.length || !namesMacroModule(requiredModule(declaration.initializer))) return;
  if (!ts.isObjectBindingPattern(declaration.name)) return [{ local: declaration.name, declaration }];
  return declaration.name.elements.map((each) => ({
    local: each.name,
    declaration: each,
    macro: (each.propertyName ?? each.name).getText(),
  }));
}

export function findMacroUses(file: ts.SourceFile): MacroUses {
  const imports: ts.Statement[] = [];
  const calls: MacroCall[] = [];
  const diagnostics: Diagnostic[] = [];
  const unknownMacro = (name: string, node: ts.Node): number =>
    diagnostics.push({
      span: spanOf(node),
      message: `"${MACRO_MODULE}" has no \`${name}\`. It exports \`chain\` and \`define\`.`,
      hint: "Verbs and functions need no import.",
      ...(suggest(name, MACROS, "").fixes && suggest(name, MACROS, "")),
    });

  for (const statement of file.statements) {
    if (ts.isExportDeclaration(statement) && !statement.isTypeOnly && namesMacroModule(statement.moduleSpecifier)) {
      const hint = `Import it from "${MACRO_MODULE}" in each file that uses it.`;
      diagnostics.push({ span: spanOf(statement), message: "A macro cannot be re-exported.", hint });
    }
    const names = importedBy(statement);
    if (names) imports.push(statement);
    for (const { local, declaration, macro: imported } of names ?? []) {
      if (imported !== undefined && !MACROS.includes(imported)) {
        unknownMacro(imported, declaration);
        continue;
      }
      for (const reference of referencesTo(local.getText(), declaration)) {
        const { parent } = reference;
        const member = imported === undefined && ts.isPropertyAccessExpression(parent) ? parent : undefined;
        const [callee, macro] = member ? [member, member.name.text] : [reference, imported];
        if (member && !MACROS.includes(member.name.text)) unknownMacro(member.name.text, member.name);
        else if (macro && ts.isCallExpression(callee.parent) && callee.parent.expression === callee) {
          calls.push({ macro: macro as MacroCall["macro"], node: callee.parent });
        } else if (!ts.findAncestor(reference, ts.isTypeNode)) {
          const message = `\`${callee.getText()}\` is a macro, which exists only in the build, so it can only be called.`;
          diagnostics.push({ span: spanOf(callee), message });
        }
      }
    }
  }
  return { imports, calls: calls.sort((a, b) => a.node.pos - b.node.pos), diagnostics };
}

/** The parser's own complaints within `node`. It recovers from them, and what it recovered must not be compiled. */
export function syntaxErrorsIn(node: ts.Node): Diagnostic[] {
  const file = node.getSourceFile() as ts.SourceFile & { parseDiagnostics: readonly ts.DiagnosticWithLocation[] };
  return file.parseDiagnostics
    .filter(({ start }) => start >= node.pos && start <= node.end)
    .map(({ start, length, messageText }) => ({
      span: { file, start, end: start + length },
      message: ts.flattenDiagnosticMessageText(messageText, "\n"),
    }));
}
