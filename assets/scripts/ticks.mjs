// @ts-check
// An axis's ticks, in the places and words that plotly gives them, so that nothing moves when
// plotly takes over.

import { typed } from "./server.mjs";

const PREFIXES = ["f", "p", "n", "μ", "m", "", "k", "M", "G", "T"];

/**
 * @typedef {object} AxisLayout
 * @property {string} type
 * @property {[number, number]} range of logarithms, on such an axis
 * @property {{ text: string, font?: { size: number } }} title
 * @property {number[]} [tickvals]
 * @property {string[]} [ticktext]
 * @property {string} [tickformat]
 * @property {string | number} [dtick]
 * @property {number} [nticks]
 * @property {boolean} [showgrid]
 * @property {boolean} [zeroline]
 * @property {string} [autorange]
 */

/**
 * @param {AxisLayout} axis
 * @param {number} most ticks, unless the axis says
 * @returns {[number, string][]} each one's value and label
 */
export function ticks(axis, most) {
  const { type, range, tickvals, ticktext = [], tickformat, dtick, nticks } = axis;
  if (tickvals) return tickvals.map((value, i) => [value, ticktext[i]]);
  const rough = (range[1] - range[0]) / (nticks ?? most);
  const values = type === "log" ? logarithmic(range, rough, dtick) : even(range, rounded(rough));
  const largest = Math.max(...range.map(Math.abs));
  // The swap of the decimal and thousands marks is its own inverse.
  return values.map((value) => [
    value,
    typed(label(value, largest, tickformat)).replace(/^-/, "−"),
  ]);
}

/**
 * @param {number[]} range
 * @param {number} rough the step
 * @param {string | number} [dtick]
 */
function logarithmic([low, high], rough, dtick) {
  const stride = typeof dtick === "number" ? dtick : !dtick && rough > 0.7 && Math.ceil(rough);
  if (stride) return even([low, high], stride).map((power) => 10 ** power);
  if (!dtick && high - low < 1) {
    const step = ((10 ** high - 10 ** low) * rough) / (1.5 * (high - low));
    return even([10 ** low, 10 ** high], rounded(step));
  }
  const digits = dtick || rough > 0.3 ? [1, 2, 5] : [1, 2, 3, 4, 5, 6, 7, 8, 9];
  const decades = even([Math.floor(low), high + 1], 1);
  return decades.flatMap((power) => digits.map((digit) => digit * 10 ** power));
}

/**
 * @param {number[]} range
 * @param {number} step
 */
function even([low, high], step) {
  const [first, last] = [Math.ceil(low / step - 1e-4), Math.floor(high / step + 1e-4)];
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

/** @param {number} rough */
function rounded(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([2, 5].find((digit) => digit > rough / power) ?? 10);
}

/**
 * @param {number} value
 * @param {number} largest on its axis
 * @param {string} [format] one of the few of d3's that the server uses
 */
function label(value, largest, format) {
  if (format === ".0e") return value.toExponential(0);
  if (format === ".0%") return `${Math.round(100 * value)}%`;
  if (format === ".3~p") return `${digits(100 * value, 3)}%`;
  if (format) return digits(value, 3);
  const power = Math.floor(Math.log10(largest) + 0.01);
  const thousands = Math.abs(power) > 4 && value ? Math.round((power - 1) / 3) : 0;
  return digits(value / 1000 ** thousands, 12) + (PREFIXES[thousands + 5] ?? `e${3 * thousands}`);
}

/**
 * @param {number} value
 * @param {number} most significant ones
 */
function digits(value, most) {
  const [mantissa, power] = value.toExponential(most - 1).split("e");
  const decimals = mantissa.replace(/0*$/, "").split(".")[1].length - Number(power);
  const plain = Number(`${mantissa}e${power}`).toFixed(Math.min(100, Math.max(0, decimals)));
  return plain.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}
