// Functions that see the other rows of their group. A scope's groups list their rows in the window's order.
import { byKeys, rowKey } from "../frame.js";
import { need } from "../skip.js";
import { call, list, makeTerm, sortable, unified, widened } from "../terms.js";
import { NUMBERS } from "../values.js";
import { aggregate, extreme, mean, present, total } from "./aggregates.js";

/** `valueAt` takes a group's rows and a place among them. */
function windowed(s, code, type, valueAt, inexact) {
  const values = Array(s.size);
  for (const rows of s.window.groups) rows.forEach((row, place) => (values[row] = valueAt(rows, place)));
  return makeTerm(code, type, values, inexact);
}

function overGroup(s, type) {
  const { code, inexact, over } = aggregate(s, type);
  const [from, to] = s.window.frame ?? [-Infinity, Infinity];
  const valueAt = (rows, place) => over(rows.filter((_, i) => i >= place + from && i <= place + to));
  return windowed(s, code, type, valueAt, inexact);
}

function offset(s, type) {
  need(s.window.isOrdered);
  const [name, given] = [s.dice.pick(["lag", "lead"]), s.dice.between(0, 2)];
  const [x, fallback] = unified([s.term(type), s.beside(type)]);
  const distance = given ? s.dice.between(0, 3) : 1;
  const code = call(name, x, ...[s.given("integer", distance), fallback].slice(0, given));
  const valueAt = (rows, place) => {
    const other = rows[place + (name === "lag" ? -distance : distance)];
    return other !== undefined ? x.values[other] : given === 2 ? fallback.values[rows[place]] : null;
  };
  return windowed(s, code, type, valueAt, x.inexact || fallback.inexact);
}

function cumulative(s, type) {
  need(s.window.isOrdered);
  const [name, reduce] = s.dice.pick(
    Object.entries({
      cummin: (values) => extreme(type, values, 0),
      cummax: (values) => extreme(type, values, -1),
      ...(NUMBERS.includes(type) && { cumsum: (values) => total(type, values) }),
      ...(type === "real" && { cummean: mean }),
      ...(type === "boolean" && {
        cumany: (values) => values.includes(true),
        cumall: (values) => !values.includes(false),
      }),
    }),
  );
  const x = name === "cummean" ? { ...widened(s.number(), "real"), inexact: true } : s.term(type);
  return windowed(s, call(name, x), type, (rows, place) => reduce(present(x, rows.slice(0, place + 1))), x.inexact);
}

function tile(position, count, tiles) {
  const [size, larger] = [Math.floor(count / tiles), count % tiles];
  const inLarger = larger * (size + 1);
  return (
    1 + (position < inLarger ? Math.floor(position / (size + 1)) : larger + Math.floor((position - inLarger) / size))
  );
}

function rank(s, type) {
  const [x, descending, tiles] = [sortable(s.anyExact()), s.dice.chance(0.4), s.dice.between(1, 4)];
  const name = s.dice.pick(type === "real" ? ["percentRank", "cumeDist"] : ["minRank", "denseRank", "ntile"]);
  const order = byKeys([{ ...x, descending }]);
  const valueAt = (rows, place) => {
    const row = rows[place];
    if (x.values[row] === null) return null;
    const ranked = rows.filter((other) => x.values[other] !== null);
    const before = ranked.filter((other) => order(other, row) < 0);
    const tied = ranked.filter((other) => order(other, row) === 0);
    if (name === "minRank") return before.length + 1;
    if (name === "denseRank") return new Set(present(x, before)).size + 1;
    if (name === "cumeDist") return (before.length + tied.length) / ranked.length;
    if (name === "percentRank") return ranked.length > 1 ? before.length / (ranked.length - 1) : null;
    need(tied.length === 1 || s.window.isOrdered);
    return tile(before.length + tied.indexOf(row), ranked.length, tiles);
  };
  const code = `${name}(${descending ? call("desc", x) : x.code}${name === "ntile" ? `, ${tiles}` : ""})`;
  return windowed(s, code, type, valueAt, type === "real");
}

function rowNumber(s) {
  need(s.window.isOrdered);
  return windowed(s, "rowNumber()", "integer", (_, place) => place + 1);
}

function consecutiveId(s) {
  need(s.window.isOrdered);
  const terms = s.dice.times(1, 2, () => s.anyExact());
  const startsRun = (row, i, rows) => i === 0 || rowKey(terms, row) !== rowKey(terms, rows[i - 1]);
  const valueAt = (rows, place) => rows.slice(0, place + 1).filter(startsRun).length;
  return windowed(s, `consecutiveId(${list(terms)})`, "integer", valueAt);
}

function groupId(s) {
  const { keys, groups } = s.window;
  need(keys);
  const firsts = groups.map(([row]) => row).sort(byKeys(keys));
  return windowed(s, "groupId()", "integer", (rows) => firsts.indexOf(rows[0]) + 1);
}

function lump(s) {
  const [x, most] = [s.term("text"), s.dice.between(0, 3)];
  const weight = s.dice.chance(0.4) ? s.term("integer") : undefined;
  const valueAt = (rows, place) => {
    const own = x.values[rows[place]];
    const weightOf = (value) => {
      const holders = rows.filter((row) => x.values[row] === value);
      return weight ? total("integer", present(weight, holders)) : holders.length;
    };
    const heavier = [...new Set(present(x, rows))].filter((value) => weightOf(value) > weightOf(own));
    return own === null || heavier.length < most ? own : "Other";
  };
  return windowed(s, `lump(${x.code}, ${most}${weight ? `, { $wt: ${weight.code} }` : ""})`, "text", valueAt);
}

const BY_TYPE = { integer: [rank, rank, rowNumber, consecutiveId, groupId], real: [rank], text: [lump] };

export const windowFunction = (s, type) =>
  s.dice.pick([overGroup, overGroup, overGroup, offset, cumulative, ...(BY_TYPE[type] ?? [])])(s, type);
