// What may be typed at a position within a chain.
import type { Column } from "../../plan/expr.js";
import { type ColumnType, isTextual } from "../../plan/types.js";
import { PLOT_FUNCTIONS } from "../../plot/parts/index.js";
import { type ReadFile, spanOf } from "../../read/project.js";
import { COLUMN_TYPES, MODIFIERS } from "../../read/schema.js";
import { declarationOf } from "../../read/scopes.js";
import { UNITS } from "../../resolve/functions/dates.js";
import { METHODS } from "../../resolve/functions/index.js";
import { listMethods } from "../../resolve/functions/lists.js";
import { SQL_TAGS } from "../../resolve/functions/raw.js";
import { methods } from "../../resolve/functions/text.js";
import { allZones } from "../../resolve/functions/zones.js";
import { spellColumn } from "../../resolve/lookup.js";
import { TYPE_TESTS } from "../../resolve/selectors.js";
import { byName } from "../../resolve/signature.js";
import { SOURCES } from "../../resolve/sources.js";
import { nodeAt } from "../../read/nodes.js";
import { ts } from "../../typescript.js";
import { type Site, survey, type Survey } from "../../typing/site.js";
import { calleeName, holds, isJavaScript, siteAt } from "./cursor.js";
import { columnType } from "./hover.js";
import {
  columnsAs,
  namesInScope,
  plain,
  sourcesInScope,
  spellKey,
  type Suggestion,
  type Suggestions,
  words,
} from "./suggestions.js";
import { CALLS, holdsSteps, isStepPlace, macrosOf, STEPS, takesSteps, wordOf } from "./vocabulary.js";

const NAME_CHARACTER = /[\p{ID_Continue}$]/u;

/** Column names in `col("")`, zones, units of time, and an enum's labels beside its column. */
function inText(node: ts.Node, columns: readonly Column[]): Suggestion[] {
  const { parent } = node;
  if (ts.isCallExpression(parent) && calleeName(parent)?.text === "col") return columnsAs(columns, String);
  if (ts.isPropertyAssignment(parent) && parent.name.getText() === "$zone") return plain(allZones(), "string");
  const units =
    ts.isCallExpression(parent) && parent.arguments[0] !== node && UNITS.get(calleeName(parent)?.text ?? "");
  if (units) return plain(units, "string");
  const list = ts.isArrayLiteralExpression(parent) && ts.isCallExpression(parent.parent) ? parent.parent : undefined;
  const other = ts.isBinaryExpression(parent)
    ? parent.left === node
      ? parent.right
      : parent.left
    : list?.arguments[0];
  const type = columns.find(({ name }) => name === other?.getText())?.type;
  return type?.kind === "enum" ? plain(type.labels, "string") : [];
}

/** What can follow the dot after a value that is not text. The keys of json are not known. */
function partsOfValue(type: ColumnType): Suggestion[] {
  if (type.kind === "list") return [...words(byName(listMethods), "method"), ...plain(["length"], "property")];
  const fields =
    type.kind === "struct" ? type.fields.filter(({ name }) => /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name)) : [];
  return fields.map((field) => ({
    name: field.name,
    kind: "property",
    detail: `(field) ${field.name}: ${columnType(field)}`,
  }));
}

/** The columns at a position. In a join's keys or condition, there are also those of the other side. */
function columnsAt(site: Site, position: number): { columns: readonly Column[]; right?: readonly Column[] } {
  return site.report?.analysis.scopes.findLast(({ span }) => holds(span, position)) ?? { columns: [] };
}

/** The options and columns that can be keys of `object`. `typed` is the entry that is being typed. */
function keysOf(
  surveyed: Survey,
  object: ts.ObjectLiteralExpression,
  columns: readonly Column[],
  typed?: ts.Node,
): Suggestions {
  const word = ts.isCallExpression(object.parent) ? wordOf(object.parent, macrosOf(surveyed)) : undefined;
  const given = new Set(object.properties.filter((each) => each !== typed).map(({ name }) => name?.getText()));
  const keys = [...(word?.aesthetics ?? []), ...(word?.options ?? [])].filter((name) => !given.has(name));
  return { groups: [plain(keys, "keyword"), word?.aesthetics ? [] : columnsAs(columns, spellKey)] };
}

/** What can start an expression. `mayBeStep` is for the body of a definition, which may also be one step. */
function expressionsAt(site: Site, position: number, own: readonly Suggestion[], mayBeStep: boolean): Suggestions {
  const { columns, right } = columnsAt(site, position);
  const added = right?.filter(({ name }) => !columns.some((column) => column.name === name)) ?? [];
  const keywords = plain([...(right ? ["left", "right"] : []), "sql", "null", "true", "false"], "keyword");
  const steps = mayBeStep ? words(STEPS) : [];
  return {
    groups: [
      columnsAs([...columns, ...added], spellColumn),
      own,
      words(CALLS),
      site.isPlot ? words(PLOT_FUNCTIONS) : steps,
      keywords,
    ],
  };
}

/** What may be typed as a further item of a call, a list or an object. */
export function suggestionsInGap(surveyed: Survey, site: Site, list: ts.Node, position: number): Suggestions {
  if (ts.isObjectLiteralExpression(list)) return keysOf(surveyed, list, columnsAt(site, position).columns);
  const macros = macrosOf(surveyed);
  const isFirst = ts.isCallExpression(list) && !list.arguments.length;
  if (isFirst && (macros.get(list) === "chain" || wordOf(list, macros)?.usage.includes("(other"))) {
    return { groups: [sourcesInScope(surveyed, list), words(SOURCES)] };
  }
  const own = namesInScope(surveyed, site, list);
  const isStep = ts.isCallExpression(list) ? takesSteps(list, macros) && !isFirst : holdsSteps(list, macros);
  return isStep ? { groups: [words(STEPS), own] } : expressionsAt(site, position, own, false);
}

/** What may be typed in the place of `node`. */
export function suggestionsFor(surveyed: Survey, site: Site, node: ts.Node, position = node.end): Suggestions {
  const { parent } = node;
  const macros = macrosOf(surveyed);
  const { columns, right } = columnsAt(site, position);
  const mention = site.mentions.find(({ syntax }) => holds(spanOf(syntax.node), position));
  const isMember = ts.isPropertyAccessExpression(parent) && parent.name === node;
  if (mention?.kind === "columns") {
    const isKey = ts.isObjectLiteralElement(parent) && parent.name === node;
    const names = isKey ? [] : isMember ? plain(MODIFIERS, "method") : plain(COLUMN_TYPES, "function");
    return {
      groups: [names],
      withJavaScript: !ts.findAncestor(
        node,
        (each) =>
          each.pos >= mention.syntax.node.pos && ts.isObjectLiteralElementLike(each) && !ts.isSpreadAssignment(each),
      ),
    };
  }
  if (isJavaScript(site, position)) {
    const isSource = mention?.kind !== "value" && mention?.syntax.node === node;
    const isStep =
      isSource && isStepPlace(ts.isCallExpression(parent) && parent.expression === node ? parent : node, macros);
    return { groups: isSource ? [words(isStep ? STEPS : SOURCES)] : [], withJavaScript: true };
  }
  if (ts.isStringLiteralLike(node)) return { groups: [inText(node, columns)] };
  if (!ts.isIdentifier(node) || (ts.isParameter(parent) && parent.name === node)) return { groups: [] };

  if (isMember) {
    const owner = parent.expression.getText();
    const side = right && { left: columns, right }[owner];
    if (owner === "sql") return { groups: [plain(SQL_TAGS, "method")] };
    if (Array.isArray(side)) return { groups: [columnsAs(side, String).filter(({ name }) => spellKey(name) === name)] };
    const receiver = site.report?.analysis.receivers.findLast(({ span }) => holds(span, position));
    if (receiver && !isTextual(receiver.type)) return { groups: [partsOfValue(receiver.type)] };
    const declaration = declarationOf(owner, node);
    const isVariable =
      declaration && !holds(site.span, declaration.getStart()) && !columns.some(({ name }) => name === owner);
    return isVariable
      ? { groups: [], withJavaScript: true }
      : { groups: [[...words(receiver ? byName(methods) : METHODS, "method"), ...plain(["length"], "property")]] };
  }
  if (ts.isObjectLiteralElement(parent) && parent.name === node) {
    return keysOf(surveyed, parent.parent as ts.ObjectLiteralExpression, columns, parent);
  }
  const own = namesInScope(surveyed, site, node);
  const whole = ts.isCallExpression(parent) && parent.expression === node ? parent : node;
  if (isStepPlace(whole, macros)) return { groups: [words(STEPS), own] };
  if (ts.isCallExpression(parent) && whole === node && calleeName(parent)?.text === "where") {
    return { groups: [plain(TYPE_TESTS.keys(), "function")] };
  }
  return expressionsAt(site, position, own, site.macro === "define" && ts.isArrowFunction(whole.parent));
}

/** Nothing if the position is not within a chain or a definition. */
export function suggestionsAt(view: Survey, position: number, readFile: ReadFile): Suggestions | undefined {
  if (!siteAt(view, position)) return undefined;
  const { fileName, text } = view.file;
  // Where no name has begun there is no syntax to ask about, so one is put in.
  const hasBegun = NAME_CHARACTER.test(text.charAt(position - 1));
  const surveyed = hasBegun ? view : survey(fileName, `${text.slice(0, position)}$_${text.slice(position)}`, readFile);
  const inside = hasBegun ? position : position + 1;
  const site = siteAt(surveyed, inside);
  return site && suggestionsFor(surveyed, site, nodeAt(surveyed.file, inside), inside);
}
