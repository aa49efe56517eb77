// A file of case counts. It stays in this tab, and the server reads it anew for each choice.

import { address, asBase64, ask } from "./server.mjs";

const KEY = "zika-dash cases";

export class Cases {
  constructor(page) {
    this.page = page;
    try {
      this.upload = JSON.parse(sessionStorage.getItem(KEY));
    } catch {
      this.upload = null; // storage is switched off
    }
  }

  async open(name, blob, settings = {}) {
    const file = { name, content: await asBase64(blob, this.page.words), answers: {} };
    // What was said of the last file is not true of this one.
    const cleared = this.upload && { "fit.population": "", "fit.first": "", "fit.last": "" };
    await this.read(file, { tab: "fit", ...cleared, ...settings });
  }

  async example({ file, population }) {
    const blob = await (await fetch(address(file))).blob();
    await this.open(file.split("/").pop(), blob, { "fit.population": population });
  }

  async answer(key, value) {
    const answers = { ...this.file.answers, [key]: value };
    // Another sheet has other columns, so what was said of the last one no longer applies.
    if (value) await this.read({ ...this.file, answers: key === "sheet" ? { sheet: value } : answers });
  }

  async read(file, settings = {}) {
    const { page } = this;
    const turn = (this.turn = Symbol());
    page.root.ariaBusy = true;
    try {
      const upload = await ask("_cases", file, page.words);
      if (turn !== this.turn) return;
      Object.assign(this, { file, upload });
      page.change(settings);
    } catch (error) {
      page.root.ariaBusy = false;
      throw error;
    }
    try {
      // The series alone goes with the reader to another model's page.
      const { name, series, notes } = this.upload;
      sessionStorage.setItem(KEY, JSON.stringify(series && { name, series, notes, kept: true }));
    } catch {
      // Then it lasts as long as this page.
    }
  }
}
