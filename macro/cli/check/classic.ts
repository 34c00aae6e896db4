// Checks with TypeScript 5 or 6, whose compiler is a JavaScript library.
import { dirname } from "node:path";
import type { ts as TypeScript } from "../../typescript.js";
import { type Checker, type Finding, firstFound } from "./checker.js";

export function classicChecker(ts: typeof TypeScript): Checker {
  /** Parsing TypeScript's own libraries takes most of a small project's time, so a watcher does it once. */
  const parsed = new Map<string, TypeScript.SourceFile>();

  const findingOf = (each: TypeScript.DiagnosticRelatedInformation & Partial<TypeScript.Diagnostic>): Finding => ({
    fileName: each.file?.fileName,
    start: each.start ?? 0,
    end: (each.start ?? 0) + (each.length ?? 0),
    code: each.code,
    category: each.category,
    message: ts.flattenDiagnosticMessageText(each.messageText, "\n"),
    related: each.relatedInformation?.map(findingOf) ?? [],
  });

  return ({ config, overrides, read }) => {
    const given = ts.convertCompilerOptionsFromJson(overrides, process.cwd());
    const errors = [...given.errors];
    const commandLine = ts.getParsedCommandLineOfConfigFile(
      config,
      { ...given.options, noEmit: true },
      { ...ts.sys, readFile: read, onUnRecoverableConfigFileDiagnostic: (error) => errors.push(error) },
    );
    if (!commandLine || errors.length) return { findings: errors.map(findingOf), files: [] };
    const { options, fileNames, projectReferences } = commandLine;
    const settings = JSON.stringify(options);
    const host = {
      ...ts.createCompilerHost(options),
      getCurrentDirectory: () => dirname(config),
      readFile: read,
      // Stock tsc cannot build a project with chains, so there are no declarations of one to read.
      useSourceOfProjectReferenceRedirect: () => true,
      getSourceFile(path: string, form: TypeScript.ScriptTarget | TypeScript.CreateSourceFileOptions) {
        const text = read(path);
        if (text === undefined) return undefined;
        const key = `${path} ${typeof form === "object" && form.impliedNodeFormat} ${settings}`;
        if (parsed.get(key)?.text !== text) parsed.set(key, ts.createSourceFile(path, text, form));
        return parsed.get(key);
      },
    };
    const program = ts.createProgram({ rootNames: fileNames, options, projectReferences, host });
    const found = firstFound<TypeScript.Diagnostic>(
      () => program.getSyntacticDiagnostics(),
      () => [...program.getOptionsDiagnostics(), ...program.getGlobalDiagnostics()],
      () => program.getSemanticDiagnostics(),
      () => (options.declaration || options.composite ? program.getDeclarationDiagnostics() : []),
    );
    return {
      findings: [...ts.getConfigFileParsingDiagnostics(commandLine), ...found].map(findingOf),
      files: program.getSourceFiles().map(({ fileName }) => fileName),
    };
  };
}
