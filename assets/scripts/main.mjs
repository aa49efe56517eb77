// Starts a model page once Dash has rendered it, and wires its buttons, links and menus.

import { onRender } from "./dash.mjs";
import { Page } from "./page.mjs";

onRender((observer) => {
  const root = document.querySelector(".instrument");
  if (!root) return;
  observer.disconnect();
  wire(new Page(root));
});

function wire(page) {
  on("click", "[data-set]", (button) => page.change(JSON.parse(button.dataset.set)));
  on("click", "[role=tab]", (tab) => page.change({ tab: tab.dataset.tab }));
  on("change", "[data-option]", (menu) => page.change({ [menu.dataset.option]: menu.value }));
  on("click", "#new-seed", () => page.change({ seed: 1 + Math.floor(Math.random() * 999_999) }));
  on("click", "#copy", copyLink);
  on("click", "[data-preset]", (link, event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    page.open(link.search);
  });
  on("click", "#caution a", (link, event) => {
    event.preventDefault();
    document.querySelector(link.hash).scrollIntoView({ behavior: "smooth", block: "center" });
  });
  on("keydown", "[role=tab]", (tab, { key }) => {
    const next = { ArrowLeft: tab.previousSibling, ArrowRight: tab.nextSibling }[key];
    next?.focus();
    next?.click();
  });
  addEventListener("popstate", () => page.open(location.search, { remember: false }));

  // Dash's Select has no value of its own to set.
  const showChoices = () => {
    for (const menu of page.root.querySelectorAll("[data-chosen]")) menu.value = menu.dataset.chosen;
  };
  const changes = { childList: true, subtree: true, attributeFilter: ["data-chosen"] };
  for (const head of page.root.querySelectorAll(".card > header")) {
    new MutationObserver(showChoices).observe(head, changes);
  }
}

function on(type, selector, action) {
  document.addEventListener(type, (event) => {
    const element = event.target.closest?.(selector);
    if (element) action(element, event);
  });
}

async function copyLink(button) {
  try {
    await navigator.clipboard.writeText(location.href);
  } catch {
    return prompt(button.dataset.byHand, location.href); // no clipboard without HTTPS
  }
  button.classList.add("done");
  setTimeout(() => button.classList.remove("done"), 1500);
}
