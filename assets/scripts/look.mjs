// How charts look: plotly's template, from the style sheet's own variables.

import { language } from "./server.mjs";

const PAPER = {
  "--faint": "#ecebe6", "--rule": "#b8b6ae", "--soft": "#30363d", "--card": "#ffffff", "--ink": "#000000",
  "font-size": "13", "--chart-line": "1",
};

// For an element on the page, or with none for white paper.
export function lookOf(element, type) {
  const style = element && getComputedStyle(element);
  const css = (name) => (style ? style.getPropertyValue(name) : PAPER[name]);
  const size = type ?? parseFloat(css("font-size"));
  const axis = {
    gridcolor: css("--faint"), linecolor: css("--rule"), zeroline: false, zerolinecolor: css("--soft"),
    ticks: "", ticklabelstandoff: 3, exponentformat: "SI", minexponent: 4, separatethousands: true,
    minorloglabels: "complete", title: { standoff: 8, font: { size } },
  };
  const template = {
    layout: {
      font: { family: style?.fontFamily ?? "Helvetica, Arial, sans-serif", size, color: css("--soft") },
      separators: language === "en" ? ".," : ",.",
      margin: { l: 5.4 * size, r: 1.4 * size, t: 0.6 * size, b: 3.6 * size },
      paper_bgcolor: element ? "rgba(0,0,0,0)" : "#ffffff",
      plot_bgcolor: "rgba(0,0,0,0)",
      hoverlabel: { bgcolor: css("--card"), bordercolor: css("--rule"), font: { color: css("--ink") }, namelength: -1 },
      showlegend: false,
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom", // a finger scrolls
      xaxis: { ...axis, showline: true, spikethickness: 1, spikedash: "solid", spikecolor: css("--rule") },
      yaxis: { ...axis, nticks: 6 },
    },
    data: { scatter: [{ marker: { line: { color: css("--card") } } }] },
  };
  return { template, thickness: parseFloat(css("--chart-line")) };
}

export function thickened(data, factor) {
  if (factor === 1) return data;
  return data.map((trace) => ({
    ...trace,
    ...(trace.line && { line: { ...trace.line, width: trace.line.width * factor } }),
    ...(trace.marker?.size && { marker: { ...trace.marker, size: trace.marker.size * Math.sqrt(factor) } }),
  }));
}
