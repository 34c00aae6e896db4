// Text functions: JavaScript's own, counting code points.
import { need } from "../skip.js";
import { call, lenient, list, strict } from "../terms.js";

const PATTERNS = [/^a/, /b$/i, /^[a-z]+$/, /\d/, /^.$/u, /a|^$/, /\s/, /^\w{2,}/, /[%_\\]/, /^-?\d+(\.\d+)?$/];

const method = (name, type, argumentsOf, apply) => (s) => {
  const [x, rest] = [s.term("text"), argumentsOf(s)];
  return strict(`${x.code}.${name}(${list(rest)})`, type, [x, ...rest], apply ?? ((a, ...b) => a[name](...b)));
};

const none = () => [];
const needle = (s) => [s.beside("text")];
const position = (s) => (s.dice.chance(0.3) ? s.term("integer") : s.given("integer", s.dice.between(-3, 3)));

function padStart(text, width, padding) {
  const missing = Math.max(0, width - [...text].length);
  return [...padding.repeat(missing)].slice(0, missing).join("") + text;
}

function spellable(s) {
  const x = s.exact(s.dice.pick(["text", "integer", "real", "boolean", "bigint", "date", "enum", "uuid"]));
  need(x.type !== "real" || x.values.every((value) => String(value).length < 15));
  return x;
}

function parsed(type) {
  return (s) => {
    const x = s.term("text");
    return strict(call(type === "real" ? "asReal" : "asInteger", x), type, [x], (text) => {
      if (/^-?\d+$/.test(text) || (type === "real" && /^-?\d+\.\d+$/.test(text))) return Number(text);
      // What else counts as a number is left open.
      need(!/^[\s\d.e+-]*\d[\s\d.e+-]*$/i.test(text));
      return null;
    });
  };
}

export const TEXT_MAKERS = {
  text: [
    ...["trim", "trimStart", "trimEnd", "toUpperCase", "toLowerCase"].map((name) => method(name, "text", none)),
    method(
      "slice",
      "text",
      (s) => s.dice.times(1, 2, () => position(s)),
      (text, from, to) => [...text].slice(from, to).join(""),
    ),
    method(
      "replaceAll",
      "text",
      (s) => [s.beside("text"), s.beside("text")],
      (text, from, to) => need(from) && text.replaceAll(from, () => to),
    ),
    method(
      "replace",
      "text",
      (s) => [s.beside("text"), s.beside("text")],
      (text, from, to) => text.replace(from, () => to),
    ),
    (s) => {
      const x = s.term("text");
      return strict(`${x.code}.replace(/(\\w)(\\w)/g, "$2$1")`, "text", [x], (text) =>
        text.replace(/(\w)(\w)/g, "$2$1"),
      );
    },
    method("padStart", "text", (s) => [s.given("integer", s.dice.between(0, 5)), s.given("text")], padStart),
    (s) => {
      const [a, b] = [s.term("text"), s.beside("text")];
      return strict(`(${a.code} + ${b.code})`, "text", [a, b], (x, y) => x + y);
    },
    (s) => {
      const [a, b] = [spellable(s), spellable(s)];
      return strict(`\`\${${a.code}}:\${${b.code}}\``, "text", [a, b], (x, y) => `${x}:${y}`);
    },
    (s) => {
      const x = spellable(s);
      return strict(call("asText", x), "text", [x], String);
    },
    (s) => {
      const x = s.term("text");
      const code = `recode(${x.code}, { a: "low", b: "a", "": "high" })`;
      return strict(code, "text", [x], (text) => ({ a: "low", b: "a", "": "high" })[text] ?? text);
    },
    (s) => {
      const [x, otherwise] = [s.term(s.dice.pick(["text", "enum"])), s.beside("text")];
      // Of an enum, recode may give an enum.
      const code = `asText(recode(${x.code}, { low: "l", high: "h" }, ${otherwise.code}))`;
      need(x.values.every((value) => value !== null));
      return lenient(code, "text", [x, otherwise], (text, other) => ({ low: "l", high: "h" })[text] ?? other);
    },
  ],
  boolean: [
    ...["startsWith", "endsWith", "includes"].map((name) => method(name, "boolean", needle)),
    (s) => {
      const [x, pattern] = [s.term("text"), s.dice.pick(PATTERNS)];
      return strict(`${pattern}.test(${x.code})`, "boolean", [x], (text) => pattern.test(text));
    },
  ],
  integer: [
    method("indexOf", "integer", needle, (text, part) =>
      text.includes(part) ? [...text.slice(0, text.indexOf(part))].length : -1,
    ),
    (s) => {
      const x = s.term("text");
      return strict(`${x.code}.length`, "integer", [x], (text) => [...text].length);
    },
    parsed("integer"),
  ],
  real: [parsed("real")],
};
