// One chart slot. It draws with plotly.js directly, so the page knows when a redraw has ended.

const CONFIG = { displayModeBar: false, doubleClick: false, showTips: false };
const SIDES = ["xaxis", "yaxis"];

function template() {
  const style = getComputedStyle(document.body);
  const css = (name) => style.getPropertyValue(name);
  const size = parseFloat(css("--chart-type"));
  const axis = {
    gridcolor: css("--faint"), linecolor: css("--rule"), zeroline: false, ticks: "", ticklabelstandoff: 3,
    exponentformat: "SI", minexponent: 4, separatethousands: true, minorloglabels: "complete",
    title: { standoff: 8, font: { size } },
  };
  return {
    layout: {
      font: { family: style.fontFamily, size, color: css("--soft") },
      margin: { l: 5.4 * size, r: 14, t: 6, b: 3.6 * size },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      hoverlabel: { bgcolor: css("--card"), bordercolor: css("--rule"), font: { color: css("--ink") }, namelength: -1 },
      showlegend: false,
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom", // a finger scrolls
      xaxis: { ...axis, showline: true, spikethickness: 1, spikedash: "solid", spikecolor: css("--rule") },
      yaxis: { ...axis, nticks: 6 },
    },
    data: { scatter: [{ marker: { line: { color: css("--card") } } }] },
  };
}

export class Plot {
  // `pick(values)` is told the parameter values under a click.
  constructor(element, pick) {
    Object.assign(this, { element, pick, zoom: {}, card: element.closest(".card") });
    this.card.querySelector(".unzoom").addEventListener("click", () => this.unzoom());
    new ResizeObserver(() => this.fit()).observe(element);
  }

  // While `still`, the axes keep the ranges that they have.
  async draw(figure, still) {
    const same = figure && this.figure && identity(figure) === identity(this.figure);
    if (!same) this.zoom = {};
    this.frozen = still && same ? (this.frozen ?? ranges(this.figure.layout)) : null;
    this.figure = figure;
    this.card.classList.toggle("plotless", !figure);
    await this.render();
  }

  async thaw() {
    if (!this.frozen) return;
    const moved = JSON.stringify(this.frozen) !== JSON.stringify(ranges(this.figure.layout));
    this.frozen = null;
    if (moved) await this.render();
  }

  async render() {
    const { element, figure } = this;
    this.card.classList.toggle("zoomed", Object.keys(this.zoom).length > 0);
    if (!figure) return Plotly.purge(element);
    if (!element.clientWidth) return;
    this.size = { width: element.clientWidth, height: element.clientHeight };
    this.template ??= template();
    const layout = { ...structuredClone(figure.layout), ...this.size, template: this.template };
    for (const side of SIDES) {
      const range = this.zoom[side] ?? this.frozen?.[side];
      if (range) layout[side].range = [...range];
    }
    const fresh = !element.on;
    await Plotly.react(element, figure.data, layout, CONFIG);
    if (fresh) this.listen();
  }

  fit() {
    const { clientWidth, clientHeight } = this.element;
    if (!this.figure || (clientWidth === this.size?.width && clientHeight === this.size?.height)) return;
    this.template = null;
    this.render();
  }

  unzoom() {
    this.zoom = {};
    this.render();
  }

  listen() {
    const { element } = this;
    element.on("plotly_relayout", (changes) => {
      for (const side of SIDES) {
        if (Object.keys(changes).some((key) => key.startsWith(`${side}.range`))) {
          this.zoom[side] = [...element.layout[side].range];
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

const ranges = (layout) => Object.fromEntries(SIDES.map((side) => [side, layout[side].range]));

// The parameter's value where its axis shows a quantity.
function behind(at, { shown, values }) {
  const above = shown.findIndex((value) => value >= at);
  const i = above < 0 ? shown.length - 1 : Math.max(above, 1);
  const share = (at - shown[i - 1]) / (shown[i] - shown[i - 1]);
  return values[i - 1] + share * (values[i] - values[i - 1]);
}
