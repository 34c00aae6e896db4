// Follows a name to what it stands for, through constants, properties, imports and re-exports. It runs nothing.
import { excerpt, fail } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import { LIMITS } from "../limits.js";
import { ts } from "../typescript.js";
import { type Constant, evaluate } from "./constants.js";
import { exportsOf } from "./exports.js";
import { refuseIfMutated } from "./mutation.js";
import { isFunction, onlyResult, requiredModule, unwrap } from "./nodes.js";
import { type Project, spanOf } from "./project.js";
import { declarationOf } from "./scopes.js";

export type Target =
  /** An expression or a function declaration that leads no further. */
  | { readonly kind: "node"; readonly node: ts.Node }
  | { readonly kind: "module"; readonly file: ts.SourceFile }
  /** An export of a package whose meaning the compiler knows, or with no name, the whole of it. */
  | { readonly kind: "library"; readonly module: string; readonly name?: string }
  /** `reason` completes a sentence whose subject is the name. */
  | { readonly kind: "unknown"; readonly reason: string };

const LIBRARIES = /^(tidychain|drizzle-orm)(\/|$)/;

export const IS_PARAMETER = "is a parameter, so it is not known in the build";

const unknown = (reason: string): Target => ({ kind: "unknown", reason });

export class Follower {
  private readonly path: ts.Node[] = [];
  private readonly arguments = new Map<ts.Node, ts.Node | undefined>();
  private readonly propertiesByObject = new Map<ts.Node, Map<string, ts.ObjectLiteralElementLike | ts.EnumMember>>();

  constructor(readonly project: Project) {}

  /** Runs `work` as a step of a walk, and refuses a walk that comes back to `node`. */
  visiting<T>(node: ts.Node, work: () => T): T {
    if (this.path.includes(node)) {
      const names = this.path.slice(this.path.indexOf(node)).filter((each) => !ts.isCallExpression(each));
      const cycle = [
        ...new Set(names.map((each) => excerpt(spanOf(ts.getNameOfDeclaration(each as ts.Expression) ?? each)))),
      ];
      fail(
        spanOf(node),
        `This is a cycle: ${[...cycle, cycle[0]].join(" -> ")}.`,
        "Nothing can be declared as itself.",
      );
    }
    if (this.path.length >= LIMITS.references * 3) {
      fail(spanOf(node), `More than ${LIMITS.references} declarations lead to one another here, which is the limit.`);
    }
    this.path.push(node);
    try {
      return work();
    } finally {
      this.path.pop();
    }
  }

  follow(wrapped: ts.Node): Target {
    const node = unwrap(wrapped);
    if (ts.isIdentifier(node)) {
      const declaration = declarationOf(node.text, node);
      return declaration ? this.follow(declaration) : unknown("is not declared or imported");
    }
    if (ts.isPropertyAccessExpression(node)) {
      return this.member(this.follow(node.expression), node.name.text, node.name);
    }
    if (ts.isElementAccessExpression(node)) {
      const key = this.constant(node.argumentExpression);
      if (key === undefined) return unknown("has a key that is not known in the build");
      return this.member(this.follow(node.expression), String(key), node.argumentExpression);
    }
    // Compiled CommonJS calls an import as `(0, module.name)(...)`.
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.CommaToken) {
      return this.follow(node.right);
    }
    const required = requiredModule(node);
    if (required) return this.module(required);
    if (ts.isCallExpression(node) && node.expression.getText() === "Object.freeze" && node.arguments[0]) {
      return this.follow(node.arguments[0]);
    }
    if (ts.isExpression(node) || isFunction(node) || ts.isEnumDeclaration(node)) return { kind: "node", node };
    return this.visiting(node, () => this.declared(node));
  }

  /** As `follow`, and also through calls of functions that take nothing and only return something. */
  followCalls(node: ts.Node): Target {
    const target = this.follow(node);
    if (target.kind !== "node" || !ts.isCallExpression(target.node) || target.node.arguments.length) return target;
    const callee = target.node.expression;
    // A method of a call's result is a column's modifier, never a function of the application.
    if (ts.isPropertyAccessExpression(callee) && ts.isCallExpression(unwrap(callee.expression))) return target;
    const called = this.follow(callee);
    if (called.kind !== "node" || !isFunction(called.node) || called.node.parameters.length) return target;
    const result = onlyResult(called.node);
    return result ? this.visiting(called.node, () => this.followCalls(result)) : target;
  }

  /**
   * Runs `work` on what a function returns, with its parameters standing for the call's arguments. Gives nothing if
   * `callee` is not a function that only returns something.
   */
  inlining<T>(call: ts.CallExpression, work: (result: ts.Node) => T, callee: ts.Node = call.expression): T | undefined {
    const called = this.follow(callee);
    const fn = called.kind === "node" && isFunction(called.node) ? called.node : undefined;
    const result = fn && onlyResult(fn);
    if (!result || call.arguments.some(ts.isSpreadElement)) return undefined;
    return this.visiting(fn, () => {
      fn.parameters.forEach((parameter, i) =>
        this.arguments.set(parameter, call.arguments[i] ?? parameter.initializer),
      );
      try {
        return work(result);
      } finally {
        for (const parameter of fn.parameters) this.arguments.delete(parameter);
      }
    });
  }

  /** Whether `node` is a parameter for which the call that is being inlined has no argument. */
  isAbsent(node: ts.Node): boolean {
    const declaration = ts.isIdentifier(node) ? declarationOf(node.text, node) : undefined;
    return declaration !== undefined && this.arguments.has(declaration) && !this.arguments.get(declaration);
  }

  private declared(node: ts.Node): Target {
    if (ts.isVariableDeclaration(node)) {
      if (!(node.parent.flags & ts.NodeFlags.Const)) return unknown("is not a const, so it may change");
      if (!node.initializer) return unknown("has no value that the build can read");
      refuseIfMutated(node);
      return this.follow(node.initializer);
    }
    if (ts.isBindingElement(node)) {
      const key = ts.isArrayBindingPattern(node.parent)
        ? String(node.parent.elements.indexOf(node))
        : this.keyOf(node.propertyName ?? node.name);
      if (key === undefined || node.dotDotDotToken) return unknown("is destructured in a way the build cannot follow");
      return this.member(this.follow(node.parent.parent), key, node);
    }
    if (this.arguments.get(node)) return this.follow(this.arguments.get(node)!);
    if (ts.isParameter(node)) return unknown(IS_PARAMETER);
    if (ts.isPropertyAssignment(node)) return this.follow(node.initializer);
    if (ts.isEnumMember(node) && node.initializer) return this.follow(node.initializer);
    if (ts.isShorthandPropertyAssignment(node)) return this.follow(node.name);
    if (ts.isImportEqualsDeclaration(node) && ts.isExternalModuleReference(node.moduleReference)) {
      return this.module(node.moduleReference.expression);
    }
    const statement = ts.findAncestor(node, ts.isImportDeclaration);
    if (!statement) return unknown("is not something that the build can read");
    const module = this.module(statement.moduleSpecifier);
    if (ts.isNamespaceImport(node)) return module;
    return this.member(module, ts.isImportSpecifier(node) ? (node.propertyName ?? node.name).text : "default", node);
  }

  private module(specifier: ts.Expression): Target {
    // The parser lets any expression stand here, as it does in a half-typed import.
    if (!ts.isStringLiteralLike(specifier)) {
      return fail(spanOf(specifier), "A module's path, in quotes, is needed here.");
    }
    if (LIBRARIES.test(specifier.text)) return { kind: "library", module: specifier.text };
    const path = this.project.locate(specifier.text, specifier.getSourceFile().fileName);
    const file = path === undefined ? undefined : this.project.open(path);
    if (file) return { kind: "module", file };
    const hint = "The build reads declarations from source. Check the path, or the `paths` of tsconfig.json.";
    return fail(spanOf(specifier), `Cannot find the module "${specifier.text}".`, hint);
  }

  private member(owner: Target, name: string, place: ts.Node): Target {
    if (owner.kind === "unknown") return owner;
    if (owner.kind === "library") return owner.name ? unknown("is not a declaration") : { ...owner, name };
    if (owner.kind === "module") {
      const found = this.exported(owner.file, name, new Set());
      if (found) return found;
      const names = [...exportsOf(owner.file).named.keys()];
      return fail(spanOf(place), `That module does not export \`${name}\`.`, suggest(name, names, "exports"));
    }
    const { node } = owner;
    const item =
      ts.isArrayLiteralExpression(node) && !node.elements.some(ts.isSpreadElement) && node.elements[Number(name)];
    const property =
      item || ((ts.isObjectLiteralExpression(node) || ts.isEnumDeclaration(node)) && this.properties(node).get(name));
    return property ? this.follow(property) : unknown("is not something that the build can read");
  }

  exported(file: ts.SourceFile, name: string, seen: Set<ts.SourceFile>): Target | undefined {
    if (seen.has(file)) return undefined;
    seen.add(file);
    const { named, stars, whole } = exportsOf(file);
    const entry = named.get(name);
    if (entry && "node" in entry) return this.follow(entry.node);
    if (entry) {
      const { from, name: original } = entry;
      const specifier = ts.forEachChild((from.parent as ts.ExportDeclaration).exportClause!, (each) =>
        ts.isExportSpecifier(each) && each.name.text === name ? each : undefined,
      );
      if (original === undefined) return this.module(from);
      return this.visiting(specifier!, () => this.member(this.module(from), original, specifier!));
    }
    if (whole) return name === "default" ? this.follow(whole) : this.member(this.follow(whole), name, whole);
    let library: Target | undefined;
    for (const star of stars) {
      const module = this.module(star);
      if (module.kind === "library") library ??= { ...module, name };
      const found = module.kind === "module" && this.exported(module.file, name, seen);
      if (found && found.kind !== "library") return found;
      if (found) library ??= found;
    }
    return library;
  }

  private keyOf(name: ts.PropertyName | ts.BindingName): string | undefined {
    if (!ts.isComputedPropertyName(name)) return "text" in name ? name.text : undefined;
    const key = this.constant(name.expression);
    return typeof key === "string" || typeof key === "number" ? String(key) : undefined;
  }

  /** The properties of an object literal with its spreads laid out, in the order that JavaScript gives them. */
  properties(
    object: ts.ObjectLiteralExpression | ts.EnumDeclaration,
  ): ReadonlyMap<string, ts.ObjectLiteralElementLike | ts.EnumMember> {
    const cached = this.propertiesByObject.get(object);
    if (cached) return cached;
    const found = Object.create(null) as Record<string, ts.ObjectLiteralElementLike | ts.EnumMember>;
    for (const property of ts.isEnumDeclaration(object) ? object.members : object.properties) {
      if (ts.isSpreadAssignment(property)) {
        const inner = this.visiting(property, () => this.properties(this.object(property.expression)));
        for (const [key, value] of inner) found[key] = value;
      } else {
        found[this.keyOf(property.name) ?? fail(spanOf(property.name), "This key is not known in the build.")] =
          property;
      }
    }
    const properties = new Map(Object.entries(found));
    // Inside a function, the keys may depend on its arguments.
    if (!this.arguments.size) this.propertiesByObject.set(object, properties);
    return properties;
  }

  object(node: ts.Node): ts.ObjectLiteralExpression {
    const target = this.followCalls(node);
    if (target.kind === "node" && ts.isObjectLiteralExpression(target.node)) return target.node;
    const reason = target.kind === "unknown" ? target.reason : "is not an object literal";
    const hint = "Declarations are read and never run. Write the object out, or name a const that holds it.";
    return fail(spanOf(node), `\`${excerpt(spanOf(node))}\` ${reason}.`, hint);
  }

  /** The value of `node`, if it can be read without running code. */
  constant(node: ts.Node): Constant | undefined {
    if (ts.isIdentifier(node) && node.text === "Infinity") return Infinity;
    const target = this.follow(node);
    if (target.kind !== "node") return undefined;
    return this.visiting(
      target.node,
      () => this.listed(target.node) ?? evaluate(target.node, (part) => this.constant(part)),
    );
  }

  /** `Object.keys` or `Object.values` of an object or a string enum, which is how schemas often list labels. */
  private listed(node: ts.Node): Constant | undefined {
    if (!ts.isCallExpression(node) || !node.arguments[0]) return undefined;
    const [, part] = /^Object\.(keys|values)$/.exec(node.expression.getText()) ?? [];
    const owner = part && this.follow(node.arguments[0]);
    if (!owner || owner.kind !== "node") return undefined;
    if (!ts.isObjectLiteralExpression(owner.node) && !ts.isEnumDeclaration(owner.node)) return undefined;
    const properties = this.properties(owner.node);
    if (part === "keys" && ts.isObjectLiteralExpression(owner.node)) return [...properties.keys()];
    const values = [...properties.values()].map((property) => this.constant(property));
    // An enum of numbers also maps each number back to its name.
    if (!values.every((value) => typeof value === "string")) return undefined;
    return part === "keys" ? [...properties.keys()] : values;
  }
}
