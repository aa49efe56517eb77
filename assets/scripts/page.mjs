// A model page. Its state is the texts of a link; everything shown is the server's answer to them.

import { findControls } from "./controls.mjs";
import { setProps } from "./dash.mjs";
import { Lane } from "./lane.mjs";
import { Plot } from "./plot.mjs";

const NUDGES = 1000; // ms within which key presses share one entry in the history
const nextFrame = () => new Promise((resolve) => setTimeout(resolve, 0));

export class Page {
  constructor(root) {
    this.root = root;
    this.words = JSON.parse(root.dataset.words);
    this.controls = findControls(this);
    this.plots = [...root.querySelectorAll(".plot")].map(
      (element) => new Plot(element, (values) => this.pick(values)),
    );
    this.stamps = {};
    this.unpainted = { parts: {}, charts: {} };
    this.lane = new Lane(new URL(`../../_live/${root.dataset.model}`, import.meta.url), this);
    this.open(location.search, { remember: false });
  }

  // Take the whole state from a link.
  open(search, { remember = true } = {}) {
    this.state = new URLSearchParams(search);
    this.opening = true;
    for (const control of this.controls.values()) control.typing = false;
    this.refresh(remember && "push");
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
    this.lane.refresh();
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
    if (name) return;
    this.remember();
    this.paint();
  }

  remember() {
    if (!this.history || this.held || !this.latest?.link) return;
    const search = `?${this.latest.link}`;
    if (search !== location.search) history[`${this.history}State`](null, "", search);
    this.history = null;
  }

  ask() {
    return { query: this.state.toString(), opening: this.opening, have: this.stamps };
  }

  accept(answer, latest) {
    if (latest) this.latest = answer;
    for (const [name, control] of this.controls) control.refuse(answer.problems?.[name]);
    if (answer.refusal) {
      this.warn([...answer.refusal, " ", this.words.stale]);
      if (latest) this.root.ariaBusy = false;
      return;
    }
    if (answer.notice && latest) {
      this.state = new URLSearchParams(answer.link);
      this.opening = false;
      this.unpainted.parts.notice = answer.notice;
    }
    for (const kind of ["parts", "charts"]) {
      for (const [id, { stamp, content }] of Object.entries(answer[kind])) {
        this.stamps[id] = stamp;
        this.unpainted[kind][id] = content;
      }
    }
    this.newest = answer;
    this.warn(null);
    this.remember();
    this.paint();
  }

  slow() {
    if (this.newest) this.warn([this.words.slow]);
  }

  fail() {
    this.warn([this.words.offline]);
  }

  // While there is a warning, whatever is on the page is marked as stale.
  warn(message) {
    if (!message && !this.warned) return;
    this.warned = Boolean(message);
    this.root.classList.toggle("stale", this.warned);
    setProps("status", { children: message ?? [] });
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
    const { parts, charts } = this.unpainted;
    const latest = answer === this.latest;
    this.unpainted = { parts: {}, charts: {} };
    root.dataset.tab = answer.tab;
    root.dataset.slots = answer.slots;
    for (const tab of root.querySelectorAll("[role=tab]")) {
      tab.ariaSelected = tab.dataset.tab === answer.tab;
    }
    for (const chip of root.querySelectorAll(".rail .chip")) {
      chip.ariaCurrent = chip.dataset.preset === answer.preset;
    }
    for (const [id, children] of Object.entries(parts)) setProps(id, { children });
    for (const [name, shown] of Object.entries(answer.controls)) {
      this.controls.get(name).show(shown, latest);
    }
    const still = this.held && this.held !== "days";
    for (const plot of this.plots) {
      const { id } = plot.element;
      if (id in charts) await plot.draw(charts[id], still);
      else if (!still) await plot.thaw();
    }
    if (answer === this.latest && !answer.provisional) root.ariaBusy = false;
  }
}
