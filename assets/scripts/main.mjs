// Starts a page, and wires its buttons, links, menus and boxes.

import { actions } from "./actions.mjs";
import { openScenario } from "./exports.mjs";
import { linked } from "./link.mjs";
import { Page } from "./page.mjs";
import { language, typed } from "./server.mjs";

// `on(type, selector, action)` listens on the whole page, and shows whatever the action throws.
const listener = (page) => (type, selector, action) =>
  document.addEventListener(type, async (event) => {
    const element = event.target.closest?.(selector);
    try {
      if (element) await action(element, event);
    } catch (error) {
      if (error.constructor !== Error) throw error; // a fault of ours, and no message for a reader
      page.say(error.message);
    }
  });

function start() {
  const menu = document.getElementById("language");
  const root = document.querySelector(".instrument");
  const page = root && new Page(root);
  document.querySelector(".top [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });
  menu.value = language;
  menu.addEventListener("change", () => {
    const here = new URL(page?.link ?? location);
    here.searchParams.set("lang", menu.value);
    location.assign(here);
  });
  if (!page) return;
  for (const wire of [wireButtons, wireFields, wireFiles, wireKeys]) wire(page, listener(page));
}

start();

function wireButtons(page, on) {
  const follow = (link, event, keep) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    page.open(link.search, { keep });
  };
  on("click", "body", (_body, { target }) => {
    for (const menu of document.querySelectorAll(".menu[open]")) {
      if (target === menu.firstChild || (menu.contains(target) && target.closest(".field"))) continue;
      if (menu.contains(target)) menu.firstChild.focus();
      menu.open = false;
    }
  });
  on("click", "[data-action]", (button) => {
    if (document.activeElement.matches("input")) document.activeElement.blur(); // iOS would leave it uncommitted
    return actions[button.dataset.action](page, button);
  });
  on("click", "[data-set]", (button) => page.change(JSON.parse(button.dataset.set)));
  on("click", "[role=tab]", (tab) => page.change({ tab: tab.dataset.tab }));
  on("click", "[data-step]", (link, event) => follow(link, event, /^(lang|page\.mode)$/));
  on("click", "[data-preset]", (link, event) => {
    const hasPins = link.search.includes("pin.1=");
    follow(link, event, hasPins ? /^(lang|page\.mode)$/ : /^(lang|page\.mode|(pin|name)\.\d+)$/);
  });
  on("click", "a[href='#notes']", (link, event) => {
    event.preventDefault();
    document.querySelector(link.hash).scrollIntoView({ behavior: "smooth", block: "center" });
  });
  addEventListener("popstate", () => page.open(linked(), { remember: false }));
  on("click", ".edit-copy a", (link) => {
    const scenario = [...page.state].filter(([key]) => page.controls.has(key) || /^(timed|start|season)\./.test(key));
    link.search = new URLSearchParams([...new Map([...new URLSearchParams(link.search), ...scenario])]);
  });
}

function wireFields(page, on) {
  const read = (input) => ("decimal" in input.dataset ? typed(input.value) : input.value);
  on("input", ".field input", (input) => (input.typing = true));
  on("change", "[data-key]", (field, { target }) => {
    Object.assign(target, { typing: false, unanswered: true });
    const { key, template, clears } = field.dataset;
    const inputs = field.querySelectorAll("input, select");
    const text = template?.replace(/\{(\d+)\}/g, (_slot, i) => read(inputs[i])) ?? field.value;
    page.change({ [key]: text, ...(clears && { [clears]: "" }) });
  });
  on("change", "[data-adds]", (menu) => {
    const [key, ...text] = menu.value.split("=");
    menu.value = "";
    if (key) page.change({ [key.startsWith("timed.") ? page.nextKey("timed") : key]: text.join("=") });
  });
}

function wireFiles(page, on) {
  const take = (file) => {
    if (page.editor && /\.toml$/i.test(file?.name)) return page.editor.open(file);
    return file && (/\.json$/i.test(file.name) ? openScenario(page, file) : page.cases.open(file.name, file));
  };
  on("change", "#cases-file", async (picker) => {
    const [file] = picker.files;
    await take(file)?.finally(() => (picker.value = ""));
  });
  on("change", "[data-answer]", (menu) => page.cases.answer(menu.dataset.answer, menu.value));
  on("change", "[data-role]", (menu) => page.cases.assign(menu.dataset, menu.value));
  on("paste", "#cases-paste", (_box, event) => {
    event.preventDefault();
    return page.cases.open(page.words.pasted, new Blob([event.clipboardData.getData("text/plain")]));
  });
  on("change", "#cases-paste", (box) => page.cases.open(page.words.pasted, new Blob([box.value])));
  on("dragover", "body", (_body, event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  on("drop", "body", (_body, event) => {
    const [file] = event.dataTransfer.files;
    if (file) event.preventDefault();
    return take(file);
  });
}

function wireKeys(_page, on) {
  on("keydown", "[role=tab]", (tab, { key }) => {
    const next = { ArrowLeft: tab.previousSibling, ArrowRight: tab.nextSibling }[key];
    next?.focus();
    next?.click();
  });
  on("keydown", "body", (_body, { key, target }) => {
    if (key !== "Escape") return;
    if (target.closest(".term")) target.blur();
    const open = ".menu[open] > summary, body:not(:has(dialog[open])) .enlarged .shrink";
    document.querySelector(open)?.click();
  });
}
