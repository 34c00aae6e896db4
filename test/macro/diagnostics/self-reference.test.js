import test from "ava";
import { createApp } from "../../support/app.js";

const HEAD = `import { integer, table, text } from "tidychain";
import { chain, define } from "tidychain/macro";
import { imported } from "./elsewhere.js";
const docs = table("docs", { id: integer(), tenant: integer(), name: text(), city: text().nullable(), text: text(), imported: text(), docs: text() });
const tags = table("tags", { id: integer(), tag: text() });
const ownedBy = define((owner) => filter(tenant == owner));
const tenantOf = define(() => tenant);
`;

const app = createApp();
app.write("elsewhere.ts", "export const imported = String(1);");
const within = (steps) => `${HEAD}export const f = (tenant, name, city) => chain(docs, ${steps});`;
const errorsOf = (source) => app.compilationOf(source).diagnostics.map(({ message }) => message);

/** The text of the chain's file with its one error's fix made. */
function fixed(source) {
  const [{ span, fixes }, ...others] = app.compilationOf(source).diagnostics;
  if (others.length) throw new Error(`More than one error in ${source}`);
  return source.slice(0, span.start) + fixes[0].replacement + source.slice(span.end);
}

/** In each, `@` marks where `!!` belongs. */
const COMPARISONS = [
  ...["==", "===", "!=", "!==", "<", "<=", ">", ">="].map((operator) => `filter(tenant ${operator} @tenant)`),
  "filter(id > 0 && (tenant) == (@tenant as number)), remove()",
  'filter(col("tenant") == @tenant)',
  'filter(@tenant == col("tenant"))',
  "filterOut(tenant != @tenant)",
  "when(!!tenant, filter(tenant == @tenant))",
  "filter(name.toLowerCase() == asText(name).toLowerCase() || name == @name)",
  "filter(isSame(city, @city))",
  "filter(near(tenant, @tenant))",
  "filter(between(tenant, @tenant, 9))",
  "filter(between(tenant, 0, @tenant))",
  "filter(isIn(tenant, [0, @tenant]))",
  ...["startsWith", "endsWith", "includes"].map((method) => `filter(name.${method}(@name))`),
  "filter(name.indexOf(@name) >= 0)",
  "mutate({ x: nullIf(name, @name) })",
  "mutate({ x: caseWhen([tenant == @tenant, 1], 0) })",
  "summarize({ n: sum(asInteger(tenant == @tenant)) })",
  "arrange(desc(tenant == @tenant))",
  "innerJoin(tags, left.id == right.id && tenant == @tenant)",
  "semiJoin(tags, left.id == right.id && left.tenant == @tenant)",
  "semiJoin(chain(docs, filter(tenant == @tenant)), id)",
  "ownedBy(@tenant)",
  "filter(tenantOf() == @tenant)",
  "filter(id == 1), update({ name: @name })",
  "filter(id == 1), update({ city: city ?? @city })",
  "filter(id == 1), update({ tenant: greatest(tenant, @tenant) })",
  "filter(id == 1), update({ name: id > 1 ? name : @name })",
  "filter(id == 1), update({ name: ifElse(id > 1, name, @name) })",
  "replaceNull({ city: @city })",
];

test("a column that is set against itself beside a variable of its name is an error, whose fix builds", (t) => {
  for (const steps of COMPARISONS) {
    const right = within(steps.replace("@", "!!"));
    t.is(fixed(within(steps.replace("@", ""))), right, steps);
    t.deepEqual(errorsOf(right), [], steps);
  }
});

test("the error says what happens, and shows the fix", (t) => {
  t.regex(app.errorOf(within("filter(tenant == tenant)")), /compares the column `tenant` with itself[^]*`!!tenant`/);
  for (const steps of ["update({ name })", "update(name)", "mutate({ name })"]) {
    t.regex(app.errorOf(within(`filter(id == 1), ${steps}`)), /sets the column `name` to itself[^]*{ name: !!name }/);
  }
  t.regex(app.errorOf(within("filter(name.trim() == name.trim())")), /compares `name.trim\(\)` with itself/);
  t.regex(app.errorOf(within("filter(sql.boolean`id > 0 and ${tenant} = ${tenant}`)")), /with itself/);
  t.regex(app.errorOf(within("innerJoin(docs, right.tenant == tenant)")), /`!!tenant`/);
});

test("a variable of any kind counts", (t) => {
  const use = "chain(docs, filter(tenant == tenant))";
  const sources = [
    `const tenant = 1; ${use};`,
    `let tenant; export const f = () => () => ${use};`,
    `export const f = ({ user: { tenant } }) => ${use};`,
    `export const f = ({ id: tenant = 1 }) => ${use};`,
    `for (const [tenant] of [[1]]) ${use};`,
    `export class A { find(tenant) { return ${use}; } }`,
    "export function f(tenant) { const own = define(() => tenant == tenant); return chain(docs, filter(own())); }",
    "chain(docs, filter(imported == imported));",
  ];
  for (const source of sources) t.regex(app.errorOf(HEAD + source), /with itself/, source);
});

test("a definition's parameter that hides the column is an error too", (t) => {
  const source = `${HEAD}const own = define((tenant) => filter(tenant == tenant));\nchain(docs, own(5));`;
  t.true(fixed(source).includes('filter(col("tenant") == tenant)'));
});

test("chains that mean their column still build", (t) => {
  const sources = [
    ...[
      "transmute({ name }), groupBy({ name }), count({ name })",
      "select({ name }), distinct(name)",
      "mutate({ copy: name, name: name + name })",
      'filter(col("city") == col("city"))',
      "filter(name.toLowerCase() == name, tenant > lag(tenant), { $order: id })",
      "filter(ifAll([id, tenant], (each) => each >= tenant))",
      "mutate(across([name, city], (each) => each))",
      "innerJoin(docs, left.tenant == right.tenant)",
      "innerJoin(docs, { tenant })",
      "filter(text == text, docs == docs)",
      "filter(id == id), update({ id })",
    ].map(within),
    `${HEAD}const known = define((city) => city == city);\nchain(docs, filter(known(city), known(name)));`,
    `${HEAD}{ const tenant = 1; }\nchain(docs, filter(tenant == tenant));`,
  ];
  for (const source of sources) t.deepEqual(errorsOf(source), [], source);
});
