// @ts-check
// The frames of a drag. On a slow network several are in flight, so that the rate of redraws is
// not tied to the round trip. Each is for a state that the hand really passed through. They
// are kept until the slider is let go, so a hand that turns back waits for nothing.

import { post } from "./server.mjs";

const PACE = 16; // ms between requests, at the least, while others are in flight
const CROWDED_PACE = 60;
const MOST = 4; // in flight; a browser has six connections
const REST = 200; // ms of stillness after which the exact answer is worth asking for
const SLOW = 4000; // ms after which a frame is given up

/**
 * @typedef {Record<string, { stamp: string, content: unknown }>} Parts
 * @typedef {{ parts: Parts, charts: Parts, crowded?: boolean }} Answer
 * @typedef {{ query: string, held: string, seen: number[] }} Wanted
 * @typedef {object} Owner
 * @property {Answer} shown what the page has been given so far
 * @property {(answer: Answer, latest: boolean) => void} accept
 * @property {{ refresh: () => void }} lane which gives exact answers, and deals with failures
 */

export class Frames {
  /** @type {Wanted | null} */
  wanted = null;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  timer;
  active = false;
  crowded = false;
  flying = 0;
  sent = 0; // the number of the last request
  landed = 0; // an answer to this request or an earlier one is out of date
  sentAt = 0;
  work = 0; // ms that the server took over the last frame
  /** @type {number[]} ms that the last few spent on the network */
  trips = [];
  /** @type {Map<string, Answer>} whole, by their links */
  kept = new Map();

  /**
   * @param {string} path
   * @param {Owner} page
   */
  constructor(path, page) {
    this.path = path;
    this.page = page;
  }

  /** @param {Wanted} wanted */
  request(wanted) {
    const known = this.kept.get(wanted.query);
    if (known) {
      this.stop();
      this.page.accept(news(known, this.page.shown), false);
    } else this.wanted = wanted;
    this.active = true;
    this.next();
  }

  /** Drops whatever is still to come. */
  stop() {
    clearTimeout(this.timer);
    Object.assign(this, { wanted: null, active: false, landed: this.sent });
  }

  /** For a new drag, which may have other cards in view. */
  forget() {
    this.kept = new Map();
  }

  finish() {
    this.stop();
    this.page.lane.refresh();
  }

  next() {
    clearTimeout(this.timer);
    if (!this.active) return;
    if (!this.wanted) {
      if (!this.flying) this.timer = setTimeout(() => this.finish(), REST);
      return;
    }
    // Enough to fill the network, and so few that they do not queue in the server. One that has
    // no crowd can work on two at once, since its kernels leave the interpreter free.
    const trip = this.trips.length ? Math.min(...this.trips) : firstTrip();
    const pace = this.crowded ? Math.max(CROWDED_PACE, this.work) : Math.max(PACE, this.work / 2);
    const room = Math.min(MOST, 1 + Math.floor(trip / pace + (this.crowded ? 0.4 : 1)));
    if (this.flying >= room) return;
    const wait = this.flying ? this.sentAt + Math.max(pace, trip / room) - performance.now() : 0;
    if (wait > 0) this.timer = setTimeout(() => this.next(), wait);
    else this.send(this.wanted);
  }

  /** @param {Wanted} wanted */
  async send(wanted) {
    const { page, kept } = this;
    const number = ++this.sent;
    const began = (this.sentAt = performance.now());
    const had = { parts: { ...page.shown.parts }, charts: { ...page.shown.charts } };
    const stamps = Object.entries({ ...had.parts, ...had.charts });
    const have = Object.fromEntries(stamps.map(([id, { stamp }]) => [id, stamp]));
    const request = new AbortController();
    const patience = setTimeout(() => request.abort(), SLOW);
    this.wanted = null;
    this.flying++;
    /** @type {Answer | null} */
    let answer = null;
    try {
      const response = await post(this.path, { ...wanted, have }, request.signal);
      if (response.ok) answer = await response.json();
      this.work = Number(response.headers.get("Server-Timing")?.split("=")[1] ?? 0);
      this.trips = [...this.trips.slice(-7), performance.now() - began - this.work];
    } catch {
      // The lane will try again, and say what is wrong.
    }
    clearTimeout(patience);
    this.flying--;
    if (answer?.parts) kept.set(wanted.query, (answer = whole(answer, had)));
    if (number > this.landed) {
      if (!answer) return this.finish();
      this.landed = number;
      this.crowded = Boolean(answer.crowded);
      page.accept(news(answer, page.shown), false);
    }
    this.next();
  }
}

/**
 * An answer leaves out what the page `had` when it asked, which other frames may have replaced.
 * @param {Answer} answer
 * @param {Answer} had
 * @returns {Answer}
 */
function whole(answer, had) {
  const parts = { ...had.parts, ...answer.parts };
  return { ...answer, parts, charts: { ...had.charts, ...answer.charts } };
}

/**
 * @param {Answer} answer
 * @param {Answer} shown
 * @returns {Answer} without what is already shown
 */
function news(answer, shown) {
  if (!answer.parts) return answer; // a refusal
  /** @param {"parts" | "charts"} kind */
  const changed = (kind) =>
    Object.fromEntries(
      Object.entries(answer[kind]).filter(([id, { stamp }]) => shown[kind][id]?.stamp !== stamp),
    );
  return { ...answer, parts: changed("parts"), charts: changed("charts") };
}

/** A guess at the round trip, from the quickest of the page's requests so far. */
function firstTrip() {
  const entries = /** @type {PerformanceResourceTiming[]} */ (
    performance.getEntriesByType("resource")
  );
  const trips = entries.filter((entry) => entry.transferSize).map((entry) => entry.duration);
  return trips.length ? Math.min(...trips) : 0;
}
