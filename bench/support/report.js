// The results, as Markdown.
import { median, quantile } from "./measure.js";

const threeDigits = (value) => Number(value.toPrecision(3)).toLocaleString("en", { maximumFractionDigits: 3 });

export const showMs = (ms) => (ms < 0.1 ? `${threeDigits(ms * 1000)} µs` : `${threeDigits(ms)} ms`);

/** The median, and half the distance between the quartiles as a share of it. */
export function showTime(times) {
  const spread = (quantile(times, 0.75) - quantile(times, 0.25)) / 2 / median(times);
  return `${showMs(median(times))} ±${Math.round(spread * 100)}%`;
}

export const judged = (text, isMet) => (isMet ? text : `**${text}, missed**`);

export const showRatio = (value, target) => judged(value.toFixed(2), Number(value.toFixed(2)) <= target);

export function printTable(title, header, rows) {
  const widths = header.map((_, index) => Math.max(3, ...[header, ...rows].map((row) => row[index].length)));
  const line = (cells) => `| ${cells.map((cell, index) => cell.padEnd(widths[index])).join(" | ")} |`;
  const rule = widths.map((width) => "-".repeat(width));
  console.log([`### ${title}`, "", ...[header, rule, ...rows].map(line), ""].join("\n"));
}
