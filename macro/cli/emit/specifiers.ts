// Points the imports of emitted files at the emitted files, and at whatever stayed where it was.
import { dirname, relative, resolve } from "node:path";
import MagicString from "magic-string";
import type { Project } from "../../read/project.js";
import { ts } from "../../typescript.js";

const CODE_EXTENSION = /\.[cm]?[jt]sx?$/;

export const isCode = (path: string): boolean => CODE_EXTENSION.test(path) || path.endsWith(".chain");

const isRelative = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier);

function specifiersIn(file: ts.SourceFile): ts.StringLiteralLike[] {
  const found: ts.StringLiteralLike[] = [];
  const pending: ts.Node[] = [file];
  for (let node = pending.pop(); node; node = pending.pop()) {
    ts.forEachChild(node, (child) => void pending.push(child));
    if (!ts.isStringLiteralLike(node)) continue;
    const { parent } = node;
    const isLoaded = ts.isCallExpression(parent) && ["import", "require"].includes(parent.expression.getText());
    const isDeclared =
      ts.isImportDeclaration(parent) || ts.isExportDeclaration(parent) || ts.isExternalModuleReference(parent);
    if (isLoaded ? parent.arguments[0] === node : isDeclared || ts.isImportTypeNode(parent.parent)) found.push(node);
  }
  return found;
}

/** How the files end their relative imports, which says what their toolchain resolves: ".js", ".ts" or "". */
export function importStyle(files: readonly ts.SourceFile[]): string {
  for (const { text } of files.flatMap(specifiersIn)) {
    if (!isRelative(text)) continue;
    if (CODE_EXTENSION.test(text)) return /tsx?$/.test(text) ? ".ts" : ".js";
    if (!/\.\w+$/.test(text)) return "";
  }
  return ".js";
}

export interface Relocation {
  readonly project: Project;
  /** Where each emitted file goes. */
  readonly targets: ReadonlyMap<string, string>;
  readonly style: string;
}

function pathFrom(file: string, path: string): string {
  const steps = relative(dirname(file), path).replaceAll("\\", "/");
  return isRelative(steps) ? steps : `./${steps}`;
}

function relocated(specifier: string, source: string, { project, targets, style }: Relocation): string {
  const target = targets.get(source)!;
  const imported = project.locate(specifier, source);
  const moved = imported && targets.get(resolve(imported));
  if (!moved) return isRelative(specifier) ? pathFrom(target, resolve(dirname(source), specifier)) : specifier;
  const path = pathFrom(target, moved);
  if (isRelative(specifier) && path === pathFrom(source, imported)) return specifier;
  const own = CODE_EXTENSION.exec(path)?.[0];
  if (!own) return path;
  const usual = style === ".js" ? own.replace(/tsx?$/, "js") : style && own;
  return path.slice(0, -own.length) + (CODE_EXTENSION.exec(specifier)?.[0] ?? usual);
}

/** `code` is what becomes of the file at `source`. */
export function relocateImports(code: ts.SourceFile, source: string, relocation: Relocation): string {
  const edited = new MagicString(code.text);
  for (const node of specifiersIn(code)) {
    const specifier = relocated(node.text, source, relocation);
    if (specifier !== node.text) edited.update(node.getStart(), node.end, JSON.stringify(specifier));
  }
  return edited.toString();
}
