// What a JavaScript name in a chain stands for: a table, another chain, a definition or a constant.
import { BuildError, fail, showing } from "../diagnostics/diagnostic.js";
import type { DeclaredColumn, DeclaredTable } from "../plan/table.js";
import type { ColumnType } from "../plan/types.js";
import { ts } from "../typescript.js";
import type { Constant } from "./constants.js";
import { syntaxOf } from "./convert.js";
import { readDrizzleTable } from "./drizzle/table.js";
import { Follower, IS_PARAMETER } from "./follow.js";
import { MACRO_MODULE, RUNTIME_MODULE } from "./macro-uses.js";
import { isFunction, onlyResult, unwrap } from "./nodes.js";
import type { Project } from "./project.js";
import { jsonType, readColumns, readTable } from "./schema.js";
import { declarationOf } from "./scopes.js";
import { readSqlText, type SqlText } from "./sql-text.js";
import { type Call, mapParts, type Syntax } from "./syntax.js";

export type Declared =
  | { readonly kind: "table"; readonly table: DeclaredTable }
  /** `fresh` if it comes from a call, so that two mentions may hold different values. */
  | { readonly kind: "chain"; readonly call: Call; readonly fresh: boolean }
  | { readonly kind: "define"; readonly call: Call }
  /** `reason` completes a sentence whose subject is the name. */
  | { readonly kind: "other"; readonly reason: string; readonly hint?: string };

const NOT_A_SOURCE = "is not a table or a chain";

const FROM_PARAMETER: Declared = {
  kind: "other",
  reason: IS_PARAMETER,
  hint: "To use steps on several sources, name them with define: const newest = define(() => [arrange(desc(id)), head(10)]). A definition also takes a table or a chain as an argument.",
};

const ALREADY_BUILT: Declared = {
  kind: "other",
  reason: "comes from code that is already built",
  hint: "A chain's source is needed to build on it. Import it from the file that holds its chain(...), or have the package export that file.",
};

/** Whether `node` stands in the output of a build, where chains are calls that do not show their steps. */
const isBuilt = (node: ts.Node): boolean => new RegExp(`["']${RUNTIME_MODULE}["']`).test(node.getSourceFile().text);

/** The call of a function that returns a chain runs as JavaScript, where a definition's parameters do not exist. */
function refuseParameters(syntax: Syntax): Syntax {
  if (syntax.kind !== "parameter") return mapParts(syntax, refuseParameters);
  const hint = "Make the call where the definition is used, and pass the chain in.";
  return fail(syntax.span, "A definition's parameter cannot be passed to a JavaScript function.", hint);
}

export class Declarations {
  private readonly follower: Follower;
  private readonly byCall = new Map<ts.Node, Declared>();
  private readonly byDeclaration = new Map<ts.Node, Declared>();
  private readonly capturesByDefine = new Map<ts.Node, Syntax[]>();

  constructor(readonly project: Project) {
    this.follower = new Follower(project);
  }

  lookup(syntax: Syntax): Declared {
    return showing(syntax.span, "It is used here.", () => this.classify(syntax.node));
  }

  /** As `lookup`, for a name that is as likely a column or a built-in function, so that a fault in it is no error. */
  peek(syntax: Syntax): Declared | undefined {
    if (syntax.kind === "name" && (syntax.exact || !this.isVariable(syntax))) return undefined;
    try {
      return this.classify(syntax.node);
    } catch (error) {
      if (error instanceof BuildError) return undefined;
      throw error;
    }
  }

  isVariable(syntax: Syntax): boolean {
    return ts.isIdentifier(syntax.node) && declarationOf(syntax.node.text, syntax.node) !== undefined;
  }

  /** "chain" or "define", if `syntax` is a call of that macro. */
  macroOf(syntax: Syntax): string | undefined {
    if (syntax.kind !== "call" || !ts.isCallExpression(syntax.node)) return undefined;
    return this.macroCalled(syntax.node);
  }

  constant(syntax: Syntax): Constant | undefined {
    return showing(syntax.span, "It is used here.", () => this.follower.constant(syntax.node));
  }

  /** The SQL that a template or a string spells, also through `!!` and a const. */
  sqlText(syntax: Syntax): SqlText | undefined {
    if (syntax.kind !== "value") return readSqlText(syntax.node);
    const target = this.follower.follow(syntax.node);
    return target.kind === "node" && ts.isStringLiteralLike(target.node) ? readSqlText(target.node) : undefined;
  }

  /** The type of a template whose tag is `sql.json` or `sql.json<T>`. */
  jsonTagType({ node }: Syntax): ColumnType {
    if (!ts.isTaggedTemplateExpression(node)) return jsonType(undefined);
    const { typeArguments } = ts.isCallExpression(node.tag) ? node.tag : node;
    return jsonType(typeArguments?.[0]);
  }

  columns(syntax: Syntax): DeclaredColumn[] {
    return showing(syntax.span, "It is used here.", () => readColumns(this.follower, syntax.node, true));
  }

  /** What the body of a definition takes from the JavaScript around it: `!!` values, chains and other definitions. */
  captures(define: Call): readonly Syntax[] {
    let captures = this.capturesByDefine.get(define.node);
    if (captures) return captures;
    const found: Syntax[] = (captures = []);
    const visit = (syntax: Syntax): Syntax => {
      const named = syntax.kind === "name" || syntax.kind === "member" || syntax.kind === "call";
      const kind = named && !this.macroOf(syntax) ? this.peek(syntax)?.kind : undefined;
      if (kind === "chain") refuseParameters(syntax);
      if (syntax.kind === "value" || kind === "chain" || kind === "define") found.push(syntax);
      else mapParts(syntax, visit);
      return syntax;
    };
    define.args.forEach(visit);
    this.capturesByDefine.set(define.node, captures);
    return captures;
  }

  /** The `define(...)` call that `syntax`, a name of one, leads to. */
  defineOf(syntax: Syntax): Call {
    const declared = this.lookup(syntax);
    return declared.kind === "define" ? declared.call : fail(syntax.span, "This is not a definition.");
  }

  private macroCalled(call: ts.CallExpression): string | undefined {
    const { expression } = call;
    const name = ts.isPropertyAccessExpression(expression) ? expression.expression : expression;
    const declaration = ts.isIdentifier(name) ? declarationOf(name.text, name) : undefined;
    const statement = declaration && ts.findAncestor(declaration, (each) => ts.isSourceFile(each.parent));
    // The macro cannot be re-exported, so its import is in this file and no other file needs reading.
    if (!statement || (!ts.isImportDeclaration(statement) && !ts.isVariableStatement(statement))) return undefined;
    if (statement.end - statement.pos > 10_000 || !statement.getText().includes(MACRO_MODULE)) return undefined;
    const target = this.follower.follow(expression);
    return target.kind === "library" && target.module === MACRO_MODULE ? target.name : undefined;
  }

  private classify(node: ts.Node): Declared {
    const declaration = ts.isIdentifier(node) ? declarationOf(node.text, node) : undefined;
    if (!declaration) return this.followed(node);
    if (!this.byDeclaration.has(declaration)) this.byDeclaration.set(declaration, this.followed(node));
    return this.byDeclaration.get(declaration)!;
  }

  private followed(node: ts.Node): Declared {
    const target = this.follower.follow(node);
    if (target.kind === "unknown") {
      return target.reason === IS_PARAMETER ? FROM_PARAMETER : { kind: "other", reason: target.reason };
    }
    if (target.kind !== "node") return { kind: "other", reason: NOT_A_SOURCE };
    if (isFunction(target.node)) return { kind: "other", reason: "is a function, which must be called" };
    const call = target.node;
    if (!ts.isCallExpression(call)) return { kind: "other", reason: NOT_A_SOURCE };
    let declared = this.byCall.get(call);
    if (!declared) this.byCall.set(call, (declared = this.follower.visiting(call, () => this.classifyCall(call))));
    // A const holds one value, however it came by it.
    return declared.kind === "chain" && call !== node ? { ...declared, fresh: false } : declared;
  }

  /** The table that `call` declares, itself or through functions that only return one. */
  private tableOf(call: ts.CallExpression): DeclaredTable | undefined {
    const returned = (result: ts.Node): DeclaredTable | undefined => {
      const inner = unwrap(result);
      return ts.isCallExpression(inner) && !this.macroCalled(inner) ? this.tableOf(inner) : undefined;
    };
    return (
      readTable(this.follower, call) ?? readDrizzleTable(this.follower, call) ?? this.follower.inlining(call, returned)
    );
  }

  private classifyCall(call: ts.CallExpression): Declared {
    const macro = this.macroCalled(call);
    if (macro === "chain") return { kind: "chain", call: syntaxOf(call) as Call, fresh: false };
    if (macro === "define") return { kind: "define", call: syntaxOf(call) as Call };
    const table = this.tableOf(call);
    if (table) return { kind: "table", table };
    if (isBuilt(call)) return ALREADY_BUILT;
    const callee = this.follower.follow(call.expression);
    if (callee.kind !== "node" || !isFunction(callee.node)) return { kind: "other", reason: NOT_A_SOURCE };
    const result = onlyResult(callee.node);
    if (!result) return { kind: "other", reason: "calls a function that does not simply return one chain" };
    const declared = this.follower.visiting(callee.node, () => this.classify(result));
    if (declared.kind === "chain") return { ...declared, fresh: true };
    return declared.kind === "table" || declared === ALREADY_BUILT
      ? declared
      : { kind: "other", reason: "does not return a table or a chain" };
  }
}
