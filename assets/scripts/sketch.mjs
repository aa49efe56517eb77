// @ts-check
// A chart drawn without plotly: before that has loaded, and during a drag, where it costs a tenth
// of plotly's own redraw. It has no hover or zoom, which plotly adds when it takes over.

import { drawAxes } from "./axes.mjs";
import { patchElement } from "./patch.mjs";
import { shape, stroke, text } from "./svg.mjs";

/**
 * @typedef {{ bdata: string } | (number | string | null)[] | Float32Array} Values
 * @typedef {import("./axes.mjs").Axes} Axes
 * @typedef {import("./axes.mjs").Layout} Layout
 * @typedef {[number, number]} Point
 * @typedef {object} Trace
 * @property {string} type
 * @property {Values} x
 * @property {Values} y
 * @property {string} [uid]
 * @property {string} [mode]
 * @property {string} [fill]
 * @property {string} [fillcolor]
 * @property {string} [orientation]
 * @property {string[]} [text]
 * @property {string} [textposition]
 * @property {number} [width]
 * @property {number} [offset]
 * @property {import("./svg.mjs").Line} [line]
 * @property {{ array: number[], arrayminus: number[], color: string }} [error_y]
 * @property {{ color?: string | string[], size?: number, symbol?: string }} [marker]
 */

/**
 * Draws a chart in place of plotly's, or says that it cannot.
 * @param {HTMLElement & { _fullLayout?: Axes }} chart
 * @param {Trace[]} traces
 * @param {Layout} layout
 * @param {boolean} laidOut whether the axes that plotly last drew are those of this layout
 */
export function sketch(chart, traces, layout, laidOut) {
  if (layout.xaxis.type === "date" || [layout.barmode, layout.scattermode].includes("group"))
    return false;
  if (traces.some(({ type, width, orientation }) => type === "bar" && !width && !orientation))
    return false;
  const seen = traces.filter(({ type }) => type !== "heatmap"); // which is only there for hover
  const drawn = layout.barmode === "stack" ? stacked(seen) : seen;
  const sideways = layout.yaxis.type === "category"; // its rows change places, and so their labels
  const layer = laidOut && !sideways && chart.querySelector(".subplot .mlayer")?.parentElement;
  if (layer && chart._fullLayout) {
    show(chart, layer, shape("g", { class: "sketch" }, plotted(drawn, chart._fullLayout)));
    return true;
  }
  const named = sideways || layout.xaxis.type === "category";
  const categories = named ? unpacked(drawn[0][sideways ? "y" : "x"]) : [];
  const [axes, picture] = drawAxes(layout, [...categories].map(String));
  picture.lastElementChild?.append(...plotted(drawn, axes));
  const { width, height } = layout;
  show(chart, chart, shape("svg", { class: "sketch", width, height }, [picture]));
  return true;
}

/**
 * Each trace's bars on top of those before, as the taller ones behind the shorter.
 * @param {Trace[]} traces
 */
function stacked(traces) {
  /** @type {number[]} */
  let tops = [];
  const whole = traces.map((trace) => {
    tops = Array.from(unpacked(trace.y), (height, i) => Number(height) + (tops[i] ?? 0));
    return { ...trace, y: tops };
  });
  return whole.reverse();
}

/**
 * The last sketch is changed in place, since a new element makes the browser try again every rule
 * of the styles that has a `:has()`.
 * @param {HTMLElement} chart
 * @param {Element} parent
 * @param {Element} picture
 */
function show(chart, parent, picture) {
  const old = chart.querySelector(".sketch");
  if (old?.parentElement === parent) return patchElement(old, picture);
  old?.remove();
  parent.prepend(picture);
}

/** @param {HTMLElement} chart */
export function erase(chart) {
  chart.querySelector(".sketch")?.remove();
}

/**
 * Lines and bars end at the axes. Markers, with their labels, may reach over them.
 * @param {Trace[]} traces
 * @param {Axes} axes
 */
function plotted(traces, axes) {
  const [width, height] = [axes.xaxis._length, axes.yaxis._length];
  const [clipped, free] = [shape("svg", { width, height }), shape("g", {})];
  /** @param {Point} point */
  const inside = ([x, y]) => x > -1 && x < width + 1 && y > -1 && y < height + 1;
  /** @type {Point[]} */
  let below = [];
  for (const trace of traces) {
    const [x, y] = [unpacked(trace.x), unpacked(trace.y)];
    const points = Array.from(y, (value, i) => place(axes, x[i], value));
    if (trace.type === "bar")
      clipped.append(trace.orientation ? rows(trace, points, axes) : bars(trace, x, points, axes));
    if (trace.mode === "lines") clipped.append(...lines(trace, points, below, axes));
    if (trace.error_y) clipped.append(intervals(trace.error_y, y, points, axes));
    below = points;
    if (trace.mode === "lines") continue;
    const shown = [...points.entries()].filter(([, point]) => inside(point));
    if (trace.mode === "markers") free.append(markers(trace, shown));
    if (trace.mode === "markers+text") free.append(...labels(trace, shown));
    if (trace.mode === "text") clipped.append(...labels(trace, shown));
  }
  return [clipped, free];
}

/**
 * @param {Trace} trace
 * @param {Point[]} points
 * @param {Point[]} below those of the trace before it
 * @param {Axes} axes
 */
function lines({ line, fill, fillcolor = "none" }, points, below, axes) {
  const floor = floorOf(axes);
  const ends = [points.at(-1), points[0]].map((end) => /** @type {Point} */ ([end?.[0], floor]));
  const back = { tonexty: [...below].reverse(), tozeroy: ends }[fill ?? ""] ?? [];
  return [
    ...(fill ? [shape("path", { d: path([...points, ...back]), fill: fillcolor })] : []),
    ...(line?.width
      ? [shape("path", { class: "js-line", d: path(points), fill: "none", ...stroke(line) })]
      : []),
  ];
}

/**
 * @param {Trace} trace
 * @param {ArrayLike<number | string | null>} x
 * @param {Point[]} tops
 * @param {Axes} axes
 */
function bars({ width = 0, offset = -width / 2, marker }, x, tops, axes) {
  const floor = floorOf(axes);
  const outlines = tops.map(([, top], i) => {
    // On an axis of categories, a bar's place is its number.
    const from = (typeof x[i] === "number" ? x[i] : i) + offset;
    const [left, right] = [from, from + width].map((edge) => axes.xaxis.l2p(edge));
    return Number.isFinite(top) ? `M${left},${floor}V${top}H${right}V${floor}Z` : "";
  });
  return shape("path", { class: "bars", d: outlines.join(""), fill: String(marker?.color) });
}

/**
 * Bars that lie sideways, one for each category.
 * @param {Trace} trace
 * @param {Point[]} ends
 * @param {Axes} axes
 */
function rows({ marker }, ends, { xaxis, yaxis }) {
  const half = (0.4 * yaxis._length) / ends.length;
  const outlines = ends.map(([end, y]) =>
    Number.isFinite(end) ? `M${xaxis.d2p(0)},${y - half}H${end}v${2 * half}H${xaxis.d2p(0)}Z` : "",
  );
  return shape("path", { class: "bars", d: outlines.join(""), fill: String(marker?.color) });
}

/**
 * @param {NonNullable<Trace["error_y"]>} errors
 * @param {ArrayLike<number | string | null>} y
 * @param {Point[]} points
 * @param {Axes} axes
 */
function intervals({ array, arrayminus, color }, y, points, axes) {
  const marks = points.map(([x, middle], i) => {
    const [low, high] = [-arrayminus[i], array[i]].map((by) => axes.yaxis.d2p(Number(y[i]) + by));
    const known = Number.isFinite(x + middle + low + high);
    return known ? `M${x - 4},${low}h8m-4,0V${high}m-4,0h8` : "";
  });
  return shape("path", { d: marks.join(""), fill: "none", ...stroke({ color, width: 1.2 }) });
}

/**
 * @param {Trace} trace
 * @param {[number, Point][]} points with their numbers
 */
function markers({ uid = "", marker: { color = "none", size = 8, symbol } = {} }, points) {
  const group = shape("g", { class: `trace${uid}` });
  const r = size * 0.65;
  for (const [i, [x, y]] of points) {
    const fill = typeof color === "string" ? color : color[i];
    const look = { class: "point", transform: `translate(${x},${y})`, fill };
    if (symbol === "diamond")
      group.append(shape("path", { d: `M${-r},0L0,${-r}L${r},0L0,${r}Z`, ...look }));
    else group.append(shape("circle", { r: size / 2, ...look }));
  }
  return group;
}

/**
 * @param {Trace} trace
 * @param {[number, Point][]} points with their numbers
 */
function labels({ text: texts = [], textposition }, points) {
  const [anchor, rise] = textposition === "top right" ? ["start", 4] : ["middle", 8];
  return points.map(([i, [x, y]]) => text(texts[i], { x, y: y - rise, "text-anchor": anchor }));
}

/** @param {Axes} axes of which a logarithmic one has no place for 0 */
function floorOf({ yaxis }) {
  return Number.isFinite(yaxis.d2p(0)) ? yaxis.d2p(0) : yaxis._length;
}

/**
 * @param {Axes} axes
 * @param {number | string | null} x
 * @param {number | string | null} y
 * @returns {Point}
 */
function place({ xaxis, yaxis }, x, y) {
  return [xaxis.d2p(x ?? NaN) ?? NaN, yaxis.d2p(y ?? NaN) ?? NaN];
}

/** @param {Point[]} points with gaps where one is not finite */
function path(points) {
  const known = points.map(([x, y]) => Number.isFinite(x + y));
  return points
    .map(([x, y], i) => (known[i] ? `${known[i - 1] ? "L" : "M"}${x},${y}` : ""))
    .join("");
}

/** @param {Values} values */
function unpacked(values) {
  if (!("bdata" in values)) return values;
  const text = atob(values.bdata);
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  return new Float32Array(bytes.buffer);
}

/**
 * The traces of a frame, with their `steps` added up as `web/charts/coarse.py` describes.
 * @param {Record<string, { steps?: number[] }>[]} traces
 */
export function withValues(traces) {
  /** @param {{ steps?: number[] }} values */
  const added = (values) => {
    let sum = 0;
    const bits = values.steps && new Int32Array(values.steps).map((step) => (sum += step) << 13);
    return bits ? new Float32Array(bits.buffer) : values;
  };
  return traces.map((trace) => ({ ...trace, x: added(trace.x), y: added(trace.y) }));
}
