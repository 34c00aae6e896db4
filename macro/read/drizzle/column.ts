import { excerpt, fail } from "../../diagnostics/diagnostic.js";
import type { DeclaredColumn } from "../../plan/table.js";
import { withinLimits } from "../../plan/type-limits.js";
import { listOfType } from "../../plan/types.js";
import { ts } from "../../typescript.js";
import type { Constant } from "../constants.js";
import type { Follower } from "../follow.js";
import { unwrap } from "../nodes.js";
import { spanOf } from "../project.js";
import { jsonType } from "../schema.js";
import { declarationOf } from "../scopes.js";
import { BUILDERS, type Flavor, type Form } from "./types.js";

export interface DrizzleColumn extends Pick<
  DeclaredColumn,
  "nullable" | "primaryKey" | "generated" | "computed" | "filledBy"
> {
  /** Absent for a type that tidychain lacks. */
  readonly form?: Form;
  readonly field?: string;
  readonly unique?: boolean;
}

/** `$defaultFn` and its kin are not here: they run in Drizzle, so the database has no default. */
const FLAGS = new Map<string, Partial<DrizzleColumn>>([
  ["notNull", { nullable: false }],
  ["primaryKey", { nullable: false, primaryKey: true }],
  ["unique", { unique: true }],
  ["generatedAlwaysAs", { generated: true, computed: true }],
  ...["default", "defaultNow", "defaultRandom"].map((name) => [name, { generated: true }] as const),
  ...["generatedAlwaysAsIdentity", "generatedByDefaultAsIdentity"].map(
    (name) => [name, { generated: true, nullable: false }] as const,
  ),
]);

/** The name of what `node` is in Drizzle: an export such as `pgEnum`, or a method of a `pgSchema`, such as `enum`. */
export function drizzleName(follower: Follower, node: ts.Node): { name: string; schema?: ts.Expression } | undefined {
  const callee = unwrap(node);
  if (ts.isPropertyAccessExpression(callee)) {
    const owner = follower.follow(callee.expression);
    if (
      owner.kind === "node" &&
      ts.isCallExpression(owner.node) &&
      drizzleName(follower, owner.node.expression)?.name === "pgSchema"
    ) {
      return { name: callee.name.text, schema: owner.node.arguments[0] };
    }
  }
  const target = follower.follow(callee);
  return target.kind === "library" && target.module.startsWith("drizzle-orm") && target.name
    ? { name: target.name }
    : undefined;
}

/** `t.integer` in `pgTable("a", (t) => ({ ... }))`, or `integer` after `({ integer }) =>`. */
function builderOfCallback(follower: Follower, callee: ts.Node): string | undefined {
  const isMember = ts.isPropertyAccessExpression(callee);
  const name = isMember ? callee.expression : callee;
  // The parameter of a helper stands for its argument, and `column.notNull()` there is a modifier.
  if (!ts.isIdentifier(name) || follower.follow(name).kind !== "unknown") return undefined;
  const declaration = declarationOf(name.text, callee);
  if (!declaration) return undefined;
  if (isMember) return ts.isParameter(declaration) ? callee.name.text : undefined;
  const isTaken = ts.isBindingElement(declaration) && ts.isParameter(declaration.parent.parent);
  return isTaken ? (declaration.propertyName ?? declaration.name).getText() : undefined;
}

function known(follower: Follower, node: ts.Node): Constant {
  const value = follower.constant(node);
  return value !== undefined
    ? value
    : fail(
        spanOf(node),
        `\`${excerpt(spanOf(node))}\` is not known in the build.`,
        "Declarations are read and never run.",
      );
}

/** The labels of `pgEnum(name, labels)`, given as a list, an object or a TypeScript enum. */
function labelsOf(follower: Follower, node: ts.Node): string[] {
  const target = follower.follow(node);
  const named =
    target.kind === "node" && (ts.isObjectLiteralExpression(target.node) || ts.isEnumDeclaration(target.node))
      ? target.node
      : undefined;
  return (
    named
      ? [...follower.properties(named).values()].map((each) => known(follower, each))
      : [known(follower, node)].flat()
  ).map(String);
}

function built(
  follower: Follower,
  call: ts.CallExpression,
  formOf: (setting: (name: string) => Constant | undefined) => Form | undefined,
): DrizzleColumn {
  const given = call.arguments.filter((argument) => !follower.isAbsent(argument));
  const isObject = (argument: ts.Node): boolean => {
    const target = follower.follow(argument);
    return target.kind === "node" && ts.isObjectLiteralExpression(target.node);
  };
  const [name, config] = [given.find((each) => !isObject(each)), given.find(isObject)];
  const form = formOf((key) => {
    const property = config && follower.properties(follower.object(config)).get(key);
    return property && known(follower, property);
  });
  const serial = Boolean(form?.serial);
  return {
    form,
    field: name && String(known(follower, name)),
    nullable: !serial,
    primaryKey: false,
    generated: serial,
  };
}

function modified(column: DrizzleColumn, modifier: string, call: ts.CallExpression, flavor: Flavor): DrizzleColumn {
  const { form } = column;
  if (modifier === "array") {
    const type = form && withinLimits(listOfType({ type: form.type, nullable: false }), spanOf(call));
    return { ...column, form: type && { type: { ...type, isJsonInRawSql: true } } };
  }
  if (modifier === "$type" && form?.type.kind === "json") {
    return { ...column, form: { ...form, type: jsonType(call.typeArguments?.[0]) } };
  }
  if (modifier === "$default" || modifier === "$defaultFn") {
    return { ...column, filledBy: { ...column.filledBy, insert: modifier } };
  }
  if (modifier === "$onUpdate" || modifier === "$onUpdateFn") {
    return { ...column, filledBy: { ...column.filledBy, update: modifier } };
  }
  // The database keeps no default of null.
  if (modifier === "default" && call.arguments[0]?.kind === ts.SyntaxKind.NullKeyword) return column;
  // SQLite numbers an integer primary key by itself.
  const isRowId = modifier === "primaryKey" && flavor === "sqlite" && form?.type.kind === "integer";
  return { ...column, ...FLAGS.get(modifier), ...(isRowId && { generated: true }) };
}

export function readDrizzleColumn(follower: Follower, node: ts.Node, flavor: Flavor): DrizzleColumn {
  const target = follower.follow(node);
  if (target.kind !== "node" || !ts.isCallExpression(target.node)) {
    return { nullable: true, primaryKey: false, generated: false };
  }
  const call = target.node;
  const callee = unwrap(call.expression);
  const builder = drizzleName(follower, callee)?.name ?? builderOfCallback(follower, callee);
  if (builder !== undefined) return built(follower, call, (setting) => BUILDERS[flavor].get(builder)?.(setting));
  const own = follower.inlining(call, (result) => readDrizzleColumn(follower, result, flavor));
  if (own) return own;
  const maker = follower.follow(callee);
  if (maker.kind === "node" && ts.isCallExpression(maker.node)) {
    const [, labels] = maker.node.arguments;
    const isEnum = labels && /^(pgEnum|enum)$/.test(drizzleName(follower, maker.node.expression)?.name ?? "");
    return built(follower, call, () =>
      isEnum ? { type: { kind: "enum", labels: labelsOf(follower, labels) } } : undefined,
    );
  }
  if (!ts.isPropertyAccessExpression(callee)) return built(follower, call, () => undefined);
  return modified(
    follower.visiting(call, () => readDrizzleColumn(follower, callee.expression, flavor)),
    callee.name.text,
    call,
    flavor,
  );
}
