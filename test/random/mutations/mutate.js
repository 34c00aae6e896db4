// Small changes to source text: some keep it valid TypeScript and reach far into the compiler, and some break it.
import { ts } from "ts-morph";

const ODD_EXPRESSIONS = String.raw`
null ; undefined ; NaN ; Infinity ; -Infinity ; -1 ; 0 ; -0 ; 0.5 ; 1e309 ; 1e-400 ; 9007199254740993 ; 1e9 ; 5n ; 0x10
99999999999999999999n ; "" ; "\0" ; "\ud800" ; "*/" ; "\u2028" ; "{col}" ; "__proto__" ; "2020-13-01" ; true ; this
[] ; [[]] ; [,] ; {} ; { __proto__: 1 } ; { [id]: 1 } ; { get a() {} } ; { a() {} } ; { ...id } ; { "": id } ; { $by: id }
{ a: id, a: id } ; { $frame: [1, 0] } ; constructor ; toString ; __proto__ ; left ; right.id ; id?.length ; id[0] ; id!
(id as any) ; (id, id) ; id = 1 ; id++ ; typeof id ; void 0 ; new Date() ; class {} ; function () {} ; () => {} ; (x) => x
(...xs) => xs ; ({ x }) => x ; (x = 1) => x ; async (x) => x ; ((f) => f(f))((f) => f(f)) ; /(?<=a)\1/ ; /[/]/gy ; /a{9999}/
!!p ; !!!p ; !!p.q ; !!(() => 1)() ; !!chain(penguins) ; !![] ; ...!!p ; ...[] ; col() ; col("") ; n() ; everything() ; -everything()
chain ; chain() ; chain(chain()) ; define ; define() ; define(define) ; penguins ; zScore ; zScore() ; meanBy ; heavy ; heavy(1)
text() ; text().nullable ; decimal(0, 9) ; enumOf() ; table() ; desc(desc(id)) ; days(1) ; now() ; range(1, 1e9) ; oneOf(!!p, [])
when(!!p) ; across(everything()) ; nullable(!!p) ; sum(sum(id)) ; lag(n()) ; import.meta ; import("x") ; id in id ; id ** 1e9
`
  .trim()
  .split(/ ; |\n/)
  .concat("``", "`${null}`", "sql``", "sql.integer``", "sql.text`${id} ? $1 --`");

const ODD_TEXT = [
  ..."()[]{}<>,.;:?!`'\"\\/#@$\n\r\0\u2028\uFEFF😀",
  "/*",
  "//",
  "${",
  "=>",
  "...",
  "!!",
  " as ",
  "\\u",
];

function nodesOf(text, wanted) {
  const file = ts.createSourceFile("source.ts", text, ts.ScriptTarget.Latest);
  const found = [];
  const visit = (node) => {
    if (wanted(node)) found.push({ start: node.getStart(file), end: node.end });
    ts.forEachChild(node, visit);
  };
  // Imports would take up most of the changes to a short file.
  for (const statement of file.statements) {
    if (ts.isImportDeclaration(statement)) found.push({ start: statement.getStart(file), end: statement.end });
    else visit(statement);
  }
  return found.length ? found : [{ start: 0, end: text.length }];
}

const isPart = (node) => ts.isExpression(node) || ts.isObjectLiteralElement(node);

/** `text` with one change. `donor` is other source, from which parts are taken. */
export function mutated(dice, text, donor) {
  const partOf = (source, wanted) => {
    const { start, end } = dice.pick(nodesOf(source, wanted));
    return source.slice(start, end);
  };
  const replacing = (wanted, change) => () => {
    const { start, end } = dice.pick(nodesOf(text, wanted));
    return text.slice(0, start) + change(text.slice(start, end)) + text.slice(end);
  };
  const place = dice.between(0, text.length);
  const odd = replacing(ts.isExpression, () => dice.pick(ODD_EXPRESSIONS));
  const change = dice.pick([
    ...[odd, odd, odd, odd],
    replacing(ts.isExpression, () => partOf(text, ts.isExpression)),
    replacing(ts.isExpression, () => partOf(donor, ts.isExpression)),
    replacing(ts.isIdentifier, () => partOf(text, ts.isIdentifier)),
    replacing(ts.isIdentifier, () => partOf(donor, ts.isIdentifier)),
    replacing(ts.isCallExpression, (call) => `${call}, ${partOf(donor, ts.isCallExpression)}`),
    replacing(ts.isCallExpression, (call) => call.replace(/\(.*\)$/s, "()")),
    replacing(ts.isCallExpression, (call) => call.replace(/\)$/, () => `, ${dice.pick(ODD_EXPRESSIONS)})`)),
    replacing(ts.isExpression, (part) => `${dice.pick(["!!", "-", "!", "...", "desc", "sum", "await "])}(${part})`),
    replacing(ts.isExpression, (part) => `[${part}]`),
    replacing(isPart, (part) => `${part}, ${part}`),
    replacing(isPart, () => ""),
    () => text.slice(0, place) + dice.pick(ODD_TEXT) + text.slice(place),
    () => text.slice(0, place) + text.slice(place + dice.pick([1, 1, 5, Infinity])),
  ]);
  return change();
}
