// @ts-check
// A chart's axes, grid, shapes and notes, from the layout that plotly is given. They stand in for
// plotly's before it has loaded, and in a drag that moves them.

import { letters, shape, stroke, text } from "./svg.mjs";
import { ticks } from "./ticks.mjs";

/**
 * @typedef {import("./ticks.mjs").AxisLayout} AxisLayout
 * @typedef {(value: number | string) => number} ToPixels
 * @typedef {{ d2p: ToPixels, l2p: ToPixels, _length: number }} Axis as plotly has it
 * @typedef {{ xaxis: Axis, yaxis: Axis }} Axes
 * @typedef {{ xref?: string, yref?: string }} Placed on the axes, unless on the "paper"
 * @typedef {{ x0: number, x1: number, y0: number, y1: number, type: string }} Corners
 * @typedef {Placed & Corners & { line: import("./svg.mjs").Line, fillcolor?: string }} Shape
 * @typedef {Placed & { x: number, y: number, text: string, xanchor?: string, yanchor?: string }} Note
 * @typedef {{ size: number, family: string }} Font
 * @typedef {object} Layout
 * @property {number} width
 * @property {number} height
 * @property {AxisLayout} xaxis
 * @property {AxisLayout} yaxis
 * @property {string} [barmode]
 * @property {string} [scattermode]
 * @property {Shape[]} [shapes]
 * @property {Note[]} annotations
 * @property {{ layout: { font: Font, margin: Record<string, number> } }} template
 */

const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);

/**
 * @param {Layout} layout
 * @param {string[]} categories along the axis that has any
 * @returns {[Axes, Element]} and the picture, whose last child is for the traces
 */
export function drawAxes(layout, categories) {
  const { font, margin } = layout.template.layout;
  const x = withCategories(layout.xaxis, categories);
  const y = withCategories({ nticks: 6, ...layout.yaxis }, categories);
  ruler.font = `${font.size}px ${font.family}`;
  const rows = Math.max(1, ...(x.ticktext ?? []).map((label) => label.split("<br>").length));
  const deeper = x.type === "category" ? 1.3 * font.size * (rows - 1) : 0;
  const wider =
    y.type === "category" ? Math.max(...categories.map(widthOf)) + 12 + 1.3 * font.size : 0;
  const [left, right, top, bottom] = [
    Math.max(margin.l, wider),
    margin.r,
    margin.t,
    margin.b + deeper,
  ].map(Math.round);
  const [width, height] = [layout.width - left - right, layout.height - top - bottom];
  const axes = {
    xaxis: { ...scale(x, 0, width, categories), _length: width },
    yaxis: { ...scale(y, height, 0, categories), _length: height },
  };
  const across = within(axes.xaxis, ticks(x, Math.min(9, Math.max(4, width / 80)) + 1));
  const up = within(axes.yaxis, ticks(y, 0)).sort(([one], [other]) => other - one);
  const grid = [
    ...(x.showgrid === false ? [] : across.map(([at]) => `M${at},0V${height}`)),
    ...(y.showgrid === false ? [] : up.map(([at]) => `M0,${at}H${width}`)),
  ];
  const widest = Math.max(0, ...up.map(([, label]) => widthOf(label)));
  const type = y.title.font?.size ?? font.size;
  const beside = Math.max(type - left, -widest - 12 - 0.3 * type);
  const beneath = Math.min(height + 12 + (1.3 * rows + 0.8) * font.size, height + bottom - 4);
  const parts = [
    shape("path", { class: "grid", d: grid.join("") }),
    shape("path", { class: "rule", d: `M0,${height + 0.5}H${width}` }),
    shape("path", { class: "zero", d: x.zeroline ? `M${axes.xaxis.d2p(0)},0V${height}` : "" }),
    ...(x.tickvals ? across : apart(across)).map(([at, label]) =>
      text(label, { class: "xtick", x: at, y: height + 6 + font.size }),
    ),
    ...up.map(([at, label]) =>
      text(label, { class: "ytick", x: -4, y: at + 0.35 * font.size, "text-anchor": "end" }),
    ),
    text(x.title.text, { x: width / 2, y: beneath }),
    text(y.title.text, { x: -height / 2, y: beside, transform: "rotate(-90)", "font-size": type }),
    shape(
      "svg",
      { width, height },
      (layout.shapes ?? []).map((one) => marking(one, axes)),
    ),
    ...layout.annotations.map((one) => note(one, axes)),
    shape("g", {}),
  ];
  return [axes, shape("g", { transform: `translate(${left},${top})` }, parts)];
}

/**
 * @param {AxisLayout} axis
 * @param {string[]} categories
 * @returns {AxisLayout}
 */
function withCategories(axis, categories) {
  if (axis.type !== "category") return axis;
  const [first, last] = [-0.5, categories.length - 0.5];
  const marks = { tickvals: categories.map((_, i) => i), ticktext: categories };
  return {
    ...axis,
    ...marks,
    range: axis.autorange === "reversed" ? [last, first] : [first, last],
  };
}

/** @param {string} label whose subscripts are smaller */
function widthOf(label) {
  const parts = label.split(/<\/?sub>/).map((part) => ruler.measureText(letters(part)).width);
  return parts.reduce((sum, width, i) => sum + width * (i % 2 ? 0.7 : 1), 0);
}

/**
 * @param {AxisLayout} axis
 * @param {number} from pixels
 * @param {number} to
 * @param {string[]} categories
 */
function scale({ type, range: [low, high] }, from, to, categories) {
  /** @type {ToPixels} from a place on the range */
  const l2p = (at) => Math.round(100 * (from + ((+at - low) / (high - low)) * (to - from))) / 100;
  /** @type {ToPixels} from a value */
  const d2p = (value) => {
    if (typeof value === "string") return l2p(categories.indexOf(value));
    return l2p(type === "log" ? Math.log10(value) : value);
  };
  return { d2p, l2p };
}

/**
 * @param {Axis} axis
 * @param {[number, string][]} marks
 */
function within({ d2p, _length }, marks) {
  const placed = marks.map(([value, label]) => /** @type {const} */ ([d2p(value), label]));
  return placed.filter(([at]) => at > -0.1 && at < _length + 0.1);
}

/**
 * Without the labels that would run into the one before, where plotly would turn them all.
 * @param {(readonly [number, string])[]} marks
 */
function apart(marks) {
  let end = -Infinity;
  return marks.filter(([at, label]) => {
    const half = ruler.measureText(label).width / 2;
    if (at - half < end + 2) return false;
    end = at + half;
    return true;
  });
}

/**
 * @param {Placed} placed
 * @param {number} x
 * @param {number} y
 * @param {Axes} axes
 */
function pixels({ xref, yref }, x, y, { xaxis, yaxis }) {
  return [
    xref === "paper" ? x * xaxis._length : xaxis.d2p(x),
    yref === "paper" ? (1 - y) * yaxis._length : yaxis.d2p(y),
  ];
}

/**
 * @param {Shape} one
 * @param {Axes} axes
 */
function marking(one, axes) {
  const [[x0, y0], [x1, y1]] = [
    pixels(one, one.x0, one.y0, axes),
    pixels(one, one.x1, one.y1, axes),
  ];
  const d = one.type === "rect" ? `M${x0},${y0}H${x1}V${y1}H${x0}Z` : `M${x0},${y0}L${x1},${y1}`;
  const known = Number.isFinite(x0 + y0 + x1 + y1);
  return shape("path", { d: known ? d : "", fill: one.fillcolor ?? "none", ...stroke(one.line) });
}

/**
 * Unless it says otherwise, a note near an edge of the paper reaches inwards.
 * @param {Note} one
 * @param {Axes} axes
 */
function note(one, axes) {
  const [x, y] = pixels(one, one.x, one.y, axes);
  const end = (one.xanchor ?? (one.x > 0.5 ? "right" : "")) === "right";
  const hangs = (one.yanchor ?? (one.y > 0.5 ? "top" : "")) === "top";
  const place = { x: x + (end ? -2 : 2), y, dy: hangs ? "1.1em" : "-0.45em" };
  return text(one.text, { ...place, "text-anchor": end ? "end" : "start" });
}
