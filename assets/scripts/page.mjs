// A model page. Its state is the texts of a link; everything shown is the server's answer to them.

import { Cases } from "./cases.mjs";
import { findControls } from "./controls.mjs";
import { Editor } from "./editor.mjs";
import { Frames } from "./frames.mjs";
import { Lane } from "./lane.mjs";
import { TEXT, asAddress, linked } from "./link.mjs";
import { patch } from "./patch.mjs";
import { Plot } from "./plot.mjs";
import { typeset } from "./typeset.mjs";

const NUDGES = 1000; // ms within which key presses share one entry in the history
const FIRST_PAINT = 50; // ms
const WITH_CASES = ["fit", "forecast"]; // tabs
const nextFrame = () => new Promise((resolve) => setTimeout(resolve, 0));
const byId = (id) => document.getElementById(id);

export class Page {
  constructor(root) {
    this.root = root;
    this.model = encodeURIComponent(root.dataset.model);
    this.words = JSON.parse(root.dataset.words);
    this.controls = findControls(this);
    this.cases = new Cases(this);
    this.plots = [...root.querySelectorAll(".plot")].map(
      (element) => new Plot(element, (values) => this.pick(values)),
    );
    this.stamps = {};
    this.shown = { parts: {}, charts: {} };
    this.unpainted = { parts: {}, charts: {} };
    this.lane = new Lane(`_live/${this.model}`, this);
    this.frames = new Frames(`_frame/${this.model}`, this);
    const first = JSON.parse(byId("first-answer").textContent);
    const shows = first && linked() === location.search; // the server never saw a model after a #
    this.editor = byId("model-text") && new Editor(this);
    if (shows) this.accept(first, false);
    // plotly takes seconds to arrive and one to start, so the first charts go ahead of it.
    const load = () => (byId("plotly").src = byId("plotly").dataset.src);
    if (shows) root.addEventListener("redraw", () => setTimeout(load, FIRST_PAINT), { once: true });
    else load();
    byId("plotly").addEventListener("load", () => this.paint());
    this.open(linked(), { remember: false });
  }

  // Take the whole state from a link, except for the present keys that match `keep`.
  open(search, { remember = true, keep } = {}) {
    const kept = keep ? [...this.state].filter(([key]) => keep.test(key)) : [];
    const model = this.state?.get(TEXT);
    this.state = new URLSearchParams(search);
    for (const [key, text] of kept) this.state.set(key, text);
    // A preset leaves the model as it is, and so must leave a text that is still being mended.
    if (this.editor && this.state.get(TEXT) !== model) this.followText();
    this.opening = true;
    this.held = null;
    for (const control of this.controls.values()) control.typing = false;
    this.refresh(remember && "push");
  }

  // Whatever has been typed since, the next answer is to bring its model's text.
  followText() {
    this.editor.follow();
    if (this.latest !== undefined) delete this.stamps.model;
  }

  // An edit is on its way, so no answer to what came before it is current.
  wait() {
    this.frames.stop();
    this.lane.pause();
    this.latest = null;
    this.root.ariaBusy = true;
  }

  // An edited model has changed, and with it the sliders. What lay inside them is put back.
  rebuild({ text, title, rail }, parts) {
    this.root.querySelector(".rail").outerHTML = rail;
    this.controls = findControls(this);
    for (const { id } of this.root.querySelectorAll(".rail [id]")) {
      if (id in this.shown.parts) parts[id] = this.shown.parts[id].content;
    }
    document.title = `${title} · Zika Dash`;
    this.editor.show(text);
  }

  change(values, { nudge = false } = {}) {
    for (const [name, text] of Object.entries(values)) this.state.set(name, text);
    const again = nudge && performance.now() - this.nudged < NUDGES;
    this.nudged = nudge ? performance.now() : undefined;
    this.refresh(again && this.history !== "push" ? "replace" : "push");
  }

  refresh(history) {
    this.history = history;
    this.latest = null;
    this.root.ariaBusy = true;
    if (!this.held || this.opening || this.ask().upload) return this.frames.finish();
    this.lane.pause();
    this.frames.request({ query: this.state.toString(), held: this.held, seen: this.seen });
  }

  pick(values) {
    const rounded = Object.entries(values).map(([name, value]) => {
      const control = this.controls.get(name);
      control.place(control.scale.round(value));
      return [name, String(control.value)];
    });
    this.change(Object.fromEntries(rounded));
  }

  // A slider is taken hold of, or (with null) let go.
  hold(name) {
    this.held = name;
    this.released = false;
    this.frames.forget();
    if (name) this.seen = this.plots.flatMap((plot, i) => (plot.inView ? [i] : []));
    if (name) return;
    if (this.frames.active) this.frames.finish();
    this.remember();
    this.released = true;
    if (this.latest) this.paint();
  }

  get moving() {
    return this.held || this.nudged;
  }

  // The link as the reader has left it, which the server may not have answered yet.
  get link() {
    const query = this.latest ? this.latest.link : String(this.state);
    return query ? new URL(asAddress(query), location).href : location.href;
  }

  // The numbers in use for keys such as `pin.1`, answered or not.
  numbered(kind) {
    const keys = [...this.state].filter(([key, text]) => text && key.startsWith(`${kind}.`));
    return keys.map(([key]) => Number(key.split(".")[1]) || 0);
  }

  nextKey(kind) {
    return `${kind}.${Math.max(0, ...this.numbered(kind)) + 1}`;
  }

  remember() {
    if (!this.history || this.held || !this.latest?.link) return;
    const search = asAddress(this.latest.link);
    if (search !== location.search + location.hash) history[`${this.history}State`](null, "", search);
    this.history = null;
  }

  ask() {
    const upload = WITH_CASES.includes(this.state.get("tab")) ? this.cases.upload : null;
    return { query: this.state.toString(), opening: this.opening, have: this.stamps, upload };
  }

  accept(answer, latest) {
    if (latest) this.latest = answer;
    this.showProblems(answer.problems ?? {});
    if ("refusal" in answer) {
      this.warn(answer.refusal, answer.error, this.words.stale);
      if (latest) this.root.ariaBusy = false;
      return;
    }
    if (latest) this.state = new URLSearchParams(answer.link);
    if (latest && "notice" in answer) {
      this.opening = false;
      this.unpainted.parts.notice = answer.notice;
    }
    for (const kind of ["parts", "charts"]) {
      for (const [id, { stamp, content }] of Object.entries(answer[kind])) {
        this.stamps[id] = stamp;
        this.shown[kind][id] = { stamp, content };
        this.unpainted[kind][id] = content;
      }
    }
    if (WITH_CASES.includes(answer.look.tab)) this.cases.fitted = answer.link;
    this.newest = answer;
    this.warn();
    this.remember();
    this.paint();
  }

  showProblems(problems) {
    for (const [name, control] of this.controls) control.refuse(problems[name]);
    for (const field of this.root.querySelectorAll(".field")) {
      const problem = problems[field.dataset.key];
      field.querySelector(".problem")?.remove();
      field.classList.toggle("refused", Boolean(problem));
      if (problem) field.insertAdjacentHTML("beforeend", `<p class="problem">${problem}</p>`);
    }
  }

  slow() {
    if (this.newest) this.warn("", this.words.slow);
  }

  fail() {
    this.warn("", this.words.offline);
  }

  // The share done, "stopped", or null for nothing to report.
  progress(share) {
    const element = byId("progress");
    element.dataset.state = share === null ? "" : share === "stopped" ? share : "running";
    if (typeof share === "number") element.firstChild.value = share;
    if (share === "stopped") this.root.ariaBusy = false;
  }

  // While there is a warning, whatever is on the page is marked as stale.
  warn(html = "", ...texts) {
    const warned = Boolean(html || texts.length);
    if (!warned && !this.warned) return;
    this.warned = warned;
    this.root.classList.toggle("stale", warned);
    byId("status").innerHTML = html;
    for (const text of texts.filter(Boolean)) byId("status").append(` ${text}`);
  }

  // A passing message, which says nothing about the charts.
  say(text) {
    if (this.warned) return;
    byId("status").textContent = text;
    clearTimeout(this.saying);
    this.saying = setTimeout(() => this.warned || byId("status").replaceChildren(), 8000);
  }

  // Answers that arrive during a paint are merged, so the next one shows only the newest.
  async paint() {
    this.dirty = true;
    if (this.painting || !this.newest) return;
    this.painting = true;
    try {
      while (this.dirty) {
        this.dirty = false;
        await nextFrame();
        await this.paintOnce();
      }
    } finally {
      this.painting = false;
    }
  }

  async paintOnce() {
    const { root, newest: answer } = this;
    // After a release the last value is on its way, and drawing an older one would only delay it.
    if (this.released && !this.latest) return;
    const sketching = Boolean(this.held || this.released); // and after a release, plotly follows
    this.released = false;
    const { parts: { model, ...parts }, charts } = this.unpainted;
    this.unpainted = { parts: {}, charts: {} };
    if (model) this.rebuild(model, parts);
    this.arrange(answer);
    if (answer === this.latest) for (const box of document.querySelectorAll("input, select")) box.unanswered = false;
    for (const [id, content] of Object.entries(parts)) {
      if (typeof content === "string") byId(id) && patch(byId(id), content);
      else typeset(content);
    }
    for (const [name, shown] of Object.entries(answer.controls)) {
      this.controls.get(name).show(shown, answer === this.latest);
    }
    const still = this.held && this.held !== "days" && !this.controls.get(this.held).playing;
    for (const plot of this.plots) plot.take(charts[plot.element.id], still);
    const plots = this.plots.slice(0, answer.slots);
    for (const plot of plots) await plot.update(sketching);
    const latest = answer === this.latest;
    const whole = latest && (!answer.provisional || answer.busy);
    root.dispatchEvent(new CustomEvent("redraw", { detail: { latest, whole, charts } }));
    if (sketching && !this.held) return requestAnimationFrame(() => this.paint());
    if (window.Plotly && whole) root.ariaBusy = false;
  }

  arrange({ look, slots, preset, point, behind, crowded }) {
    this.root.classList.toggle("crowded", crowded);
    this.plots.forEach(({ card }, i) => card.classList.toggle("behind", behind.includes(i)));
    for (const [key, value] of Object.entries(look)) {
      if (document.body.dataset[key] !== value) document.body.dataset[key] = value;
    }
    this.plots.forEach(({ card }, i) => card.classList.toggle("shown", i < slots));
    for (const tab of this.root.querySelectorAll("[role=tab]")) {
      tab.ariaSelected = tab.dataset.tab === look.tab;
    }
    for (const chip of this.root.querySelectorAll(".presets .chips [data-preset]")) {
      chip.ariaCurrent = chip.dataset.preset === preset;
    }
    for (const [name, { element }] of this.controls) {
      const fresh = name === point && !element.classList.contains("pointed");
      element.classList.toggle("pointed", name === point);
      if (fresh) element.closest("details")?.setAttribute("open", "");
      if (fresh) element.scrollIntoView({ block: "nearest" });
    }
  }
}
