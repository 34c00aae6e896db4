// One module as plain TypeScript: the build's own edits, with types.
import { contains, type Span } from "../../diagnostics/diagnostic.js";
import { type Edit, type UnusedImport } from "../../emit/imports.js";
import { type Branch, branchesOf } from "../../emit/inputs.js";
import type { Edits } from "../../hosts/transform.js";
import { RUNTIME_MODULE } from "../../read/macro-uses.js";
import { spanOf } from "../../read/project.js";
import { declarationOf, referencesTo } from "../../read/scopes.js";
import { ts } from "../../typescript.js";
import { inputTypes } from "../../typing/inputs.js";
import { namesIn, typeQuery, typesCarriedBy } from "../../typing/json.js";
import { variablesIn } from "../../typing/mentions.js";
import { resultType, type Site, type Survey } from "../../typing/site.js";
import type { Vocabulary } from "../../typing/spell.js";
import { annotate, type FactoryTypes } from "./annotate.js";

const RUNTIME_IMPORT = `import("${RUNTIME_MODULE}")`;

function typeImport(declaration: ts.Node): string {
  const from = ts.findAncestor(declaration, ts.isImportDeclaration)!.moduleSpecifier.getText();
  if (ts.isImportClause(declaration)) return `import type ${declaration.name!.text} from ${from};`;
  const text = declaration.getText();
  return `import type ${ts.isNamespaceImport(declaration) ? text : `{ ${text.replace(/^type\s+(?!as\s)/, "")} }`} from ${from};`;
}

class ModuleTypes {
  readonly factories = new Map<string, FactoryTypes>();
  /** The names that the types use, whose imports must stay. */
  private readonly named = new Set<string>();
  private readonly runtime: string;

  constructor(private readonly survey: Survey) {
    const replacement = survey.compilation.macroImports[0]?.replacement ?? "";
    this.runtime = /^import \* as (\w+)/.exec(replacement)?.[1] ?? RUNTIME_IMPORT;
  }

  private isErased(span: Span): boolean {
    const edit = this.survey.compilation.edits.findLast((each) => contains(each.span, span));
    return edit !== undefined && !edit.pieces.some((piece) => typeof piece !== "string" && contains(piece.span, span));
  }

  /** A list of the types of the file's own variables that nothing but chains read, and that would now be unused. */
  private orphans({ mentions }: Site): string | undefined {
    const variables = mentions.flatMap(({ syntax }) => variablesIn(syntax.node));
    const orphans = variables.filter((variable) => {
      const declaration = declarationOf(variable.text, variable)!;
      const isExported = ts.getCombinedModifierFlags(declaration as ts.Declaration) & ts.ModifierFlags.Export;
      if (isExported || ts.findAncestor(declaration, ts.isImportDeclaration)) return false;
      return referencesTo(variable.text, declaration).every((each) => this.isErased(spanOf(each)));
    });
    return orphans.length ? `[${[...new Set(orphans.map(({ text }) => `typeof ${text}`))].join(", ")}]` : undefined;
  }

  definition(site: Site, { pieces }: Edit): Edit["pieces"] {
    const types = [
      ...site.carried.map(({ node }) => typeQuery(node)!),
      ...typesCarriedBy(site.node).map((type) => type.getText()),
    ];
    const carried = types.map((type, i) => {
      for (const name of namesIn(type)) this.named.add(name);
      return `${i + site.captures.length ? ", " : ""}undefined as unknown as () => ${type}`;
    });
    const orphans = this.orphans(site);
    return [
      ...pieces.slice(0, -1),
      ...carried,
      `] as const${orphans ? ` satisfies ${this.runtime}.Reads<${orphans}>` : ""}`,
    ];
  }

  chain(site: Site, { pieces: [opening, ...pieces] }: Edit): Edit["pieces"] {
    const { runtime } = this;
    /** The types that only the chain's place can name, and the type parameter that each is passed as. */
    const passed = new Map<string, string>();
    const json: Vocabulary["json"] = (type) => {
      const { text, names, isLocal } = site.json(type, runtime);
      for (const name of names) this.named.add(name);
      if (isLocal && !passed.has(text)) passed.set(text, `Json${passed.size + 1}`);
      return passed.get(text) ?? text;
    };
    const { slots } = site.report!.parameters;
    const typeOf = inputTypes(slots, { runtime, json });
    const parameterType = ({ input, inner }: Branch): string =>
      inner.length ? `[${inner.map(parameterType).join(", ")}] | undefined` : typeOf(input);
    const parameters = branchesOf(slots).map(parameterType);
    const result = resultType(site, { runtime, json, isMultiline: true });
    const isGeneric = passed.size > 0;
    const orphans = this.orphans(site);
    if (orphans) passed.set(orphans, "_Reads");
    const name = (opening as string).slice(0, -1);
    this.factories.set(name, { typeParameters: [...passed.values()], parameters, result, isGeneric });
    return [`${name}${passed.size ? `<${[...passed.keys()].join(", ")}>` : ""}(`, ...pieces];
  }

  withTypeImports(unused: UnusedImport): UnusedImport {
    const needed = unused.names.filter((name) => this.named.has(name));
    const imports = needed.map((name) => typeImport(declarationOf(name, this.survey.file)!));
    return { ...unused, replacement: [unused.replacement, ...imports].filter(Boolean).join("\n") };
  }
}

/** The edits of a compilation that has no errors, for a file that stays TypeScript. */
export function typedEdits(survey: Survey): Edits {
  const { compilation, sites } = survey;
  const types = new ModuleTypes(survey);
  const edits = compilation.edits.map((edit) => {
    const site = sites.find(({ span }) => span.start === edit.span.start)!;
    return { ...edit, pieces: site.macro === "chain" ? types.chain(site, edit) : types.definition(site, edit) };
  });
  return {
    edits,
    macroImports: compilation.macroImports,
    unusedImports: compilation.unusedImports.map((unused) => types.withTypeImports(unused)),
    hoisted: annotate(compilation.hoisted, types.factories),
  };
}
