// TypeScript to JavaScript, one file at a time, for the hosts that have no tool of their own for that.
import { dirname } from "node:path";
import { renderDiagnostics } from "../diagnostics/render.js";
import { parse } from "../read/project.js";
import { ts } from "../typescript.js";
import type { SourceMap, Transformed } from "./transform.js";

export interface StripOptions {
  /** `jest` is CommonJS in which `import()` becomes `require` too, and mocks come before imports. */
  readonly format: "module" | "commonjs" | "jest";
}

const { ModuleKind, JsxEmit, ScriptTarget } = ts;
const MODULE_KINDS = { module: ModuleKind.Preserve, commonjs: ModuleKind.Node16, jest: ModuleKind.CommonJS };

/** The settings of the nearest tsconfig.json that change what code means. */
function settingsFor(path: string): ts.CompilerOptions {
  const config = ts.findConfigFile(dirname(path), ts.sys.fileExists);
  const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic: () => undefined };
  const own = (config && ts.getParsedCommandLineOfConfigFile(config, {}, host)?.options) || {};
  const leavesJsx = own.jsx === undefined || own.jsx === JsxEmit.Preserve || own.jsx === JsxEmit.ReactNative;
  return {
    jsx: leavesJsx ? JsxEmit.ReactJSX : own.jsx,
    jsxFactory: own.jsxFactory,
    jsxFragmentFactory: own.jsxFragmentFactory,
    jsxImportSource: own.jsxImportSource,
    experimentalDecorators: own.experimentalDecorators,
    emitDecoratorMetadata: own.emitDecoratorMetadata,
    useDefineForClassFields: own.useDefineForClassFields ?? (own.target ?? ScriptTarget.ES2022) >= ScriptTarget.ES2022,
    verbatimModuleSyntax: own.verbatimModuleSyntax,
  };
}

/** Jest needs `jest.mock` to run before the imports that it replaces. */
const hoistMocks: ts.TransformerFactory<ts.SourceFile> = () => (file) => {
  const rank = (statement: ts.Statement): number => {
    if (ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression)) return 0;
    const text = statement.getText(file);
    if (/^(import|const)\b[^;]*["']@jest\/globals["']/.test(text)) return 1;
    return /^jest\s*\.\s*(mock|unmock|deepUnmock|enableAutomock|disableAutomock)\b/.test(text) ? 2 : 3;
  };
  return ts.factory.updateSourceFile(
    file,
    file.statements.toSorted((a, b) => rank(a) - rank(b)),
  );
};

export function stripTypes(path: string, text: string, { format }: StripOptions): Transformed {
  const { outputText, sourceMapText, diagnostics } = ts.transpileModule(text, {
    // TypeScript would take the format from an extension such as .mts, and knows nothing of .chain.
    fileName: `source.${/\.[cm]?jsx?$/.test(path) ? "jsx" : path.endsWith(".tsx") ? "tsx" : "ts"}`,
    reportDiagnostics: true,
    transformers: { before: format === "jest" ? [hoistMocks] : [] },
    compilerOptions: {
      ...settingsFor(path),
      ...(format !== "module" && { verbatimModuleSyntax: false }),
      module: MODULE_KINDS[format],
      // Sloppy CommonJS must stay so.
      ...(/\.c?js$/.test(path) && { moduleDetection: ts.ModuleDetectionKind.Legacy, alwaysStrict: false }),
      target: ScriptTarget.ES2022,
      sourceMap: true,
      allowJs: true,
    },
  });
  const errors = (diagnostics ?? []).flatMap(({ file, start = 0, length = 0, messageText }) => {
    const span = { file: { fileName: path, text }, start, end: start + length };
    return file ? [{ span, message: ts.flattenDiagnosticMessageText(messageText, "\n") }] : [];
  });
  if (errors.length) throw Object.assign(new SyntaxError(`\n${renderDiagnostics(errors)}\n`), { code: "ERR_SYNTAX" });
  return { code: outputText.replace(/\/\/# \w+=source\.js\.map$/, ""), map: JSON.parse(sourceMapText!) as SourceMap };
}

/** `only-module` is for top-level `await` and `import.meta`, which CommonJS has no way to say. */
export function moduleSyntaxOf(path: string, text: string): "none" | "module" | "only-module" {
  const file = parse(path, text);
  const needsModule = (node: ts.Node, isTopLevel: boolean): boolean =>
    (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword) ||
    (isTopLevel && (ts.isAwaitExpression(node) || node.kind === ts.SyntaxKind.AwaitKeyword)) ||
    !!ts.forEachChild(node, (child) => needsModule(child, isTopLevel && !ts.isFunctionLike(node)));
  if (needsModule(file, true)) return "only-module";
  const isCommonJs = (node: ts.Statement): boolean =>
    (ts.isExportAssignment(node) && !!node.isExportEquals) ||
    (ts.isImportEqualsDeclaration(node) && ts.isExternalModuleReference(node.moduleReference));
  return ts.isExternalModule(file) && !file.statements.some(isCommonJs) ? "module" : "none";
}
