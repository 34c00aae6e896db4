// A plot, as the build of version 0.1.0 left it.
import { real, table, text } from "tidychain";
import * as _tc from "tidychain/runtime";
export const points = table("points", { x: real(), y: real(), kind: text() });
export const trends = _tcChain1();

var _tcCompiled1;
function _tcChain1() {
  _tcCompiled1 ??= {
    at: "released.js:4:23",
    fingerprint: "47DEQp",
    rules: [],
    queries: [
      {
        survey: {
          at: "released.js:4:55",
          fingerprint: "",
          columns: [["left_out", "integer"]],
          decode: (cells) => ({
            left_out: _tc.readInteger(cells[0], "left_out"),
          }),
          sql: {
            sqlite: {
              text: 'SELECT COUNT(CASE WHEN (ABS("x") <= 1.7976931348623157e+308 AND ABS("y") <= 1.7976931348623157e+308) IS NOT 1 THEN 1 END) AS "left_out"\nFROM "points"',
              slots: [],
            },
          },
        },
        rows: {
          at: "released.js:4:55",
          fingerprint: "",
          columns: [
            ["x", "real"],
            ["y", "real"],
            ["facet1", "text"],
          ],
          decode: (cells) => ({
            x: _tc.readReal(cells[0], "x"),
            y: _tc.readReal(cells[1], "y"),
            facet1: _tc.readText(cells[2], "facet1"),
          }),
          sql: {
            sqlite: {
              text: 'SELECT "x", "y", "kind" AS "facet1"\nFROM "points"\nWHERE ABS("x") <= 1.7976931348623157e+308 AND ABS("y") <= 1.7976931348623157e+308\nLIMIT ?',
              slots: [0],
            },
          },
        },
      },
    ],
    plot: {
      layers: [
        {
          label: "geomSmooth at released.js:4:55",
          stat: "loess",
          position: "identity",
          extent: "line",
          flipped: false,
          groups: [],
          outputs: { x: "x", y: "y" },
          variables: [{ column: "facet1", scale: "facet1", fields: ["kind"] }],
          carried: [],
          settings: {},
          conditions: [],
          leftOut: "whose `x` or `y` is null or not finite",
        },
      ],
      scales: { x: { kind: "number" }, y: { kind: "number", free: true }, facet1: { kind: "discrete" } },
      facets: { sides: [{ side: "wrap", columns: ["facet1"] }], columns: 2 },
      template: {
        $schema: "https://vega.github.io/schema/vega-lite/v6.json",
        data: { values: { $data: "rows" } },
        facet: {
          field: "_wrap_rank",
          type: "ordinal",
          title: null,
          header: { labelOrient: "top", labelExpr: { $data: "wrap.labels" } },
        },
        columns: { $data: "columns" },
        spec: {
          width: { $data: "width" },
          height: { $data: "height" },
          layer: [
            {
              transform: [
                { filter: { field: "_layer", equal: 0 } },
                { loess: "y", on: "x", groupby: ["_group", "_wrap_rank", "kind"], bandwidth: 0.75 },
              ],
              mark: { type: "line", order: false, color: "#3366ff", strokeWidth: 2.8 },
              encoding: {
                x: {
                  field: "x",
                  type: "quantitative",
                  scale: { type: "linear", zero: false, nice: false, padding: { $data: "x.padding" } },
                  axis: {
                    title: "x",
                    zindex: 0,
                    labelExpr: { $data: "x.labels" },
                    tickCount: { $data: "x.tickCount" },
                  },
                  stack: null,
                },
                y: {
                  field: "y",
                  type: "quantitative",
                  scale: { type: "linear", zero: false, nice: false, padding: { $data: "y.padding" } },
                  axis: {
                    title: "y",
                    zindex: 0,
                    labelExpr: { $data: "y.labels" },
                    tickCount: { $data: "y.tickCount" },
                  },
                  stack: null,
                },
                detail: { field: "_group", type: "nominal" },
              },
            },
          ],
        },
        resolve: { scale: { y: "independent" } },
        config: {
          font: "Helvetica, Arial, Liberation Sans, sans-serif",
          padding: 10,
          background: "white",
          view: { fill: "#ebebeb", stroke: null },
          title: {
            anchor: "start",
            frame: "group",
            fontSize: 16.5,
            fontWeight: "normal",
            subtitleFontSize: 13.75,
            offset: 8,
          },
          axis: {
            titleFontSize: 13.75,
            titleFontWeight: "normal",
            labelFontSize: 11,
            titleLimit: 0,
            labelLimit: 0,
            grid: true,
            gridColor: "white",
            domain: false,
            domainColor: "black",
            ticks: true,
            tickColor: "#333333",
            tickSize: 4,
            labelColor: "#4d4d4d",
            labelPadding: 3,
            labelSeparation: 4,
            labelFlush: false,
            titlePadding: 8,
          },
          legend: {
            titleFontSize: 13.75,
            titleFontWeight: "normal",
            labelFontSize: 11,
            titleLimit: 0,
            labelLimit: 0,
            orient: "right",
          },
          header: {
            titleFontSize: 13.75,
            titleFontWeight: "normal",
            labelFontSize: 13.75,
            titleLimit: 0,
            labelLimit: 0,
            labelPadding: 5,
          },
          facet: { spacing: 10 },
          scale: {
            invalid: {
              color: { value: "#7f7f7f" },
              fill: { value: "#7f7f7f" },
              opacity: { value: 1 },
              fillOpacity: { value: 1 },
            },
          },
        },
      },
    },
  };
  return { chain: _tcCompiled1, values: [] };
}
