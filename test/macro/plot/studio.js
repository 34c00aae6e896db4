// Draws a chain on every engine, and holds each spec to Vega-Lite's schema.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import Ajv from "ajv";
import { draw } from "tidychain/plot";
import { createLab } from "../../support/lab.js";

const schema = readFileSync(createRequire(import.meta.url).resolve("vega-lite/vega-lite-schema.json"), "utf8");
let validate;

export function expectValid(t, spec) {
  validate ??= new Ajv({ strict: false, validateFormats: false, code: { optimize: false } }).compile(
    JSON.parse(schema),
  );
  t.deepEqual(JSON.parse(JSON.stringify(spec)), spec);
  const deepest = () => validate.errors.toSorted((a, b) => b.instancePath.length - a.instancePath.length).slice(0, 3);
  t.true(validate(spec), validate.errors ? JSON.stringify(deepest()) : "");
}

const chartOf = (spec) => spec.vconcat?.[0] ?? spec;
export const layersOf = ({ spec }) => (chartOf(spec).spec ?? chartOf(spec)).layer;

export const rowsOf = (plot, index = 0) =>
  layersOf(plot)[index].data?.values ?? chartOf(plot.spec).data.values.filter(({ _layer }) => _layer === index);

/** The definition of a channel, in the first mark of a layer. */
export function channelOf(plot, channel, index = 0) {
  const layer = layersOf(plot)[index];
  return (layer.layer?.[0] ?? layer).encoding[channel];
}

const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"' };
export const unescaped = (text) =>
  text.replace(/&(?:#x(\w+)|(\w+));/g, (_, code, name) =>
    code ? String.fromCodePoint(parseInt(code, 16)) : ENTITIES[name],
  );

export const textsIn = (svg) => [...svg.matchAll(/>([^<>]+)<\/(?:text|tspan)>/g)].map(([, text]) => unescaped(text));

/** The attributes of each drawn item of one kind, such as "symbol" or "rect". */
export function marksIn(svg, kind) {
  const groups = [...svg.matchAll(new RegExp(`<g class="mark-${kind} role-mark[^>]*(?<!/)>(.*?)</g>`, "gs"))];
  return groups
    .flatMap(([, items]) => [...items.matchAll(/<(?:path|line|text) ([^>]*)>/g)])
    .map(([, attributes]) =>
      Object.fromEntries(
        [...attributes.matchAll(/([\w-]+)="([^"]*)"/g)].map(([, key, value]) => [key, unescaped(value)]),
      ),
    );
}

/** Call this once, at the top of a test file. `steps` are a chain's arguments, as text. */
export async function createStudio(test, tables) {
  const lab = await createLab(test, tables);
  const figureOf = (steps, options) => lab.query(`chain(${steps})`, options);

  /** The plot on each engine. */
  async function drawAll(t, steps, options = {}) {
    const figure = await figureOf(steps, options);
    const plots = [];
    for (const [engine, db] of Object.entries(lab.databases)) {
      plots.push([engine, await draw(db, figure, options.draw)]);
    }
    expectValid(t, plots[0][1].spec);
    return plots;
  }

  const [db] = Object.values(lab.databases);
  const drawOne = async (t, steps, options) => (await drawAll(t, steps, options))[0][1];
  return {
    ...lab,
    db,
    figureOf,
    drawAll,
    drawOne,
    errorOf: (steps, options) => lab.errorOf(`chain(${steps})`, options),
  };
}
