// One chart slot. It draws with plotly.js directly, so the page knows when a redraw has ended.

import { lookOf, thickened } from "./look.mjs";
import { erase, sketch, withValues } from "./sketch.mjs";

const CONFIG = { displayModeBar: false, doubleClick: false, showTips: false };
const SIDES = ["xaxis", "yaxis"];

export class Plot {
  // `pick(values)` is told the parameter values under a click.
  constructor(element, pick) {
    Object.assign(this, { element, pick, zoom: {}, card: element.closest(".card") });
    new ResizeObserver(() => this.fit()).observe(element);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.restyle());
  }

  // Note what to show; `update` draws it. While `still`, the axes keep the ranges that they have.
  take(figure, still) {
    if (this.frozen && !still) Object.assign(this, { frozen: null, due: true });
    if (!figure) return;
    const { classList } = this.card;
    const lingers = figure.waiting && figure.id === this.id;
    this.id = figure.id;
    classList.toggle("wide", figure.wide);
    classList.toggle("tabular", figure.rows);
    classList.toggle("waiting-for", figure.waiting);
    if (lingers) return; // the last chart stays, dimmed, until its successor is ready
    const next = figure.layout ? { ...figure, data: withValues(figure.data) } : null;
    const same = next && this.figure && identity(next) === identity(this.figure);
    if (!same) this.zoom = {};
    this.frozen = still && same ? (this.frozen ?? axesOf(this.figure.layout)) : null;
    // An outbreak that is put off must not slide out of sight, so time alone may stretch.
    if (this.frozen && next.layout.xaxis.range?.[1] > this.frozen.xaxis.range?.[1]) {
      this.frozen.xaxis = next.layout.xaxis;
    }
    Object.assign(this, { figure: next, due: true });
    classList.toggle("plotless", !next);
    if (!next || next.summary) this.element.ariaLabel = next?.summary ?? null; // a frame has none
  }

  get inView() {
    const { top, bottom } = this.card.getBoundingClientRect();
    const covered = document.querySelector(".card.enlarged") && !this.card.matches(".enlarged");
    return !covered && bottom > 60 && top < innerHeight - 60;
  }

  // While a slider is `moving`, and until plotly has loaded, a sketch stands in for it.
  async update(moving) {
    const { element, figure } = this;
    const rough = moving || !window.Plotly;
    if (!this.due && (rough || !this.sketched)) return;
    this.card.classList.toggle("zoomed", Object.keys(this.zoom).length > 0);
    // To measure is to lay the page out, so a drag leaves that to `fit`.
    if (figure && !(moving && this.look) && !this.measure()) return;
    if (!figure) {
      Object.assign(this, { due: false, sketched: false, laidOut: null });
      erase(element);
      return window.Plotly?.purge(element);
    }
    const layout = this.layout();
    const data = thickened(figure.data, this.look.thickness);
    const laidOut = JSON.stringify({ ...layout, meta: null });
    this.sketched = rough && sketch(element, data, layout, laidOut === this.laidOut);
    if (!this.sketched) erase(element);
    this.due = !this.sketched && !window.Plotly;
    if (this.sketched || this.due) return;
    const fresh = !element.on;
    this.laidOut = laidOut;
    await Plotly.react(element, data, layout, CONFIG);
    if (fresh) this.listen();
  }

  // Whether it has any room.
  measure() {
    const size = { width: this.element.clientWidth, height: this.element.clientHeight };
    if (!size.width) return false;
    if (JSON.stringify(size) !== JSON.stringify(this.size)) this.look = null;
    this.size = size;
    this.look ??= lookOf(this.element);
    return true;
  }

  layout() {
    const { figure, size, look: { template } } = this;
    const layout = { ...structuredClone({ ...figure.layout, ...this.frozen }), ...size, template };
    for (const side of SIDES) {
      if (this.zoom[side]) layout[side].range = [...this.zoom[side]];
    }
    // A long title on a short chart is set smaller, at about half its size for each letter.
    const type = template.layout.font.size;
    const letters = layout.yaxis.title.text.replace(/<[^>]*>/g, "").length;
    layout.yaxis.title.font = { size: Math.min(type, (size.height - 3 * type) / (0.48 * letters)) };
    return layout;
  }

  fit() {
    const { clientWidth, clientHeight } = this.element;
    if (this.figure && (clientWidth !== this.size?.width || clientHeight !== this.size?.height)) this.restyle();
  }

  restyle() {
    this.look = null;
    this.due = true;
    this.update(this.sketched);
  }

  unzoom() {
    Object.assign(this, { zoom: {}, due: true });
    this.update();
  }

  listen() {
    const { element } = this;
    element.on("plotly_relayout", (changes) => {
      for (const side of SIDES) {
        if (Object.keys(changes).some((key) => key.startsWith(`${side}.range`))) {
          this.zoom[side] = [...element.layout[side].range];
          this.laidOut = null;
        }
      }
      this.card.classList.toggle("zoomed", Object.keys(this.zoom).length > 0);
    });
    element.on("plotly_doubleclick", () => this.unzoom());
    element.on("plotly_click", ({ event }) => this.click(event));
  }

  click({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    const pixels = { x: clientX - left, y: clientY - top };
    const values = {};
    for (const [side, target] of Object.entries(this.figure.layout.meta ?? {})) {
      const axis = this.element._fullLayout[`${side}axis`];
      const at = axis.p2d(pixels[side] - axis._offset);
      for (const name of target.names) values[name] = target.shown ? behind(at, target) : at;
    }
    if (Object.keys(values).length) this.pick(values);
  }
}

const identity = ({ id, layout }) =>
  JSON.stringify([id, ...SIDES.map((side) => [layout[side].type, layout[side].title.text])]);

const axesOf = ({ xaxis, yaxis }) => ({ xaxis, yaxis });

// The parameter's value where its axis shows a quantity.
function behind(at, { shown, values }) {
  const above = shown.findIndex((value) => value >= at);
  const i = above < 0 ? shown.length - 1 : Math.max(above, 1);
  const share = (at - shown[i - 1]) / (shown[i] - shown[i - 1]);
  return values[i - 1] + share * (values[i] - values[i - 1]);
}
