// Adds types to the code that the build hoists, so that emitted TypeScript is the very code that every host runs.
import MagicString from "magic-string";
import { ts } from "../../typescript.js";

/** The types of the function that a chain's call becomes a call of. */
export interface FactoryTypes {
  readonly typeParameters: readonly string[];
  readonly parameters: readonly string[];
  readonly result: string;
  /** Whether the result names type parameters, which the variable that all calls share cannot. */
  readonly isGeneric: boolean;
}

/** The inputs under a `when` are read only if it holds, and a chain's checks exist if it reads them. */
function markPresent(edited: MagicString, node: ts.Node): void {
  // A decoder's cells are `unknown`, present or not.
  if (ts.isArrowFunction(node)) return;
  ts.forEachChild(node, (child) => markPresent(edited, child));
  if (!ts.isElementAccessExpression(node)) return;
  const { expression: list } = node;
  if (ts.isIdentifier(list) || ts.isPropertyAccessExpression(list)) edited.appendLeft(list.end, "!");
  edited.appendLeft(node.end, "!");
}

/** SQL reads best with its own line breaks and quotes. Text with anything unusual in it keeps its escapes. */
function unescapeSql(edited: MagicString, node: ts.Node): void {
  if (!ts.isStringLiteral(node)) return ts.forEachChild(node, (child) => unescapeSql(edited, child));
  const isKey = ts.isPropertyAssignment(node.parent) && node.parent.name === node;
  if (isKey || !/["\n]/.test(node.text) || /[^\n -~]|<[/!]/.test(node.text)) return;
  edited.update(node.getStart(), node.end, `\`${node.text.replace(/[\\`]|\$(?=\{)/g, "\\$&")}\``);
}

/** `hoisted` has a `var` and then a function for each chain. */
export function annotate(hoisted: string, types: ReadonlyMap<string, FactoryTypes>): string {
  const { statements } = ts.createSourceFile("hoisted.js", hoisted, ts.ScriptTarget.Latest, true);
  const edited = new MagicString(hoisted);
  statements.forEach((factory, i) => {
    if (!ts.isFunctionDeclaration(factory)) return;
    const name = factory.name!;
    const { typeParameters, parameters, result, isGeneric } = types.get(name.text)!;
    const variable = (statements[i - 1] as ts.VariableStatement).declarationList.declarations[0]!;
    edited.appendLeft(variable.end, `: ReturnType<typeof ${name.text}>["chain"] | undefined`);
    if (typeParameters.length) edited.appendLeft(name.end, `<${typeParameters.join(", ")}>`);
    factory.parameters.forEach(({ end }, j) => edited.appendLeft(end, `: ${parameters[j]}`));
    edited.appendLeft(factory.body!.pos, `: ${result}`);
    unescapeSql(edited, factory.body!);
    markPresent(edited, factory.body!);
    if (isGeneric) edited.appendLeft(factory.body!.statements.at(-1)!.end - 1, ` as ${result}`);
    if (i < statements.length - 1) edited.appendLeft(factory.end, "\n");
  });
  return edited.toString();
}
