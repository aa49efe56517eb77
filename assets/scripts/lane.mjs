// The conversation with the server. One request is in flight, and it is always for the latest
// state: a drag can build no backlog, and ends on its last value.

const REST = 200; // ms of stillness after which a draft is worth finishing
const PATIENCE = { draft: 90_000, full: 180_000 }; // ms; the first start compiles
const SLOW = 4000; // ms after which the charts no longer count as current

export class Lane {
  // `page` supplies `ask()`, and is told `accept(answer, latest)`, `slow()` and `fail()`.
  constructor(url, page) {
    Object.assign(this, { url, page, version: 0, failures: 0 });
  }

  // The state has changed.
  refresh() {
    this.version++;
    clearTimeout(this.timer);
    this.finishing?.abort();
    if (!this.busy) this.send("draft");
  }

  async send(care) {
    const { page, version } = this;
    const cancel = new AbortController();
    const slow = care === "draft" && setTimeout(() => page.slow(), SLOW);
    this.busy = true;
    this.finishing = care === "full" ? cancel : null;
    let answer = null;
    try {
      const response = await fetch(this.url, {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify({ ...page.ask(), care }),
        signal: AbortSignal.any([cancel.signal, AbortSignal.timeout(PATIENCE[care])]),
      });
      if (response.ok) answer = await response.json();
    } catch {
      // Cancelled, timed out or cut off: all are dealt with below.
    }
    clearTimeout(slow);
    this.busy = false;
    this.finishing = null;
    if (!answer && !cancel.signal.aborted) return this.retry();
    const latest = version === this.version;
    if (answer) {
      this.failures = 0;
      page.accept(answer, latest);
    }
    // The server works on the next answer while the browser draws this one.
    if (!latest) this.send("draft");
    else if (answer?.provisional) this.timer = setTimeout(() => this.send("full"), page.held ? REST : 0);
  }

  // The first retry is silent. After that the page says that it is out of date.
  retry() {
    if (this.failures++ > 0) this.page.fail();
    const wait = Math.min(2000, 100 * 2 ** this.failures);
    this.timer = setTimeout(() => this.busy || this.send("draft"), wait);
  }
}
