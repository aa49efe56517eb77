// Brings an element's content in line with new HTML, and leaves the focus and any typing alone.

export function patch(element, html) {
  const wanted = document.createElement("template");
  wanted.innerHTML = html;
  patchChildren(element, wanted.content);
}

function patchChildren(parent, wanted) {
  const nodes = [...wanted.childNodes];
  nodes.forEach((node, i) => {
    const old = parent.childNodes[i];
    if (!old) parent.append(node);
    else if (old.nodeName !== node.nodeName || old.type !== node.type) old.replaceWith(node);
    else if (old.nodeType === Node.ELEMENT_NODE) patchElement(old, node);
    else if (old.data !== node.data) old.data = node.data;
  });
  while (parent.childNodes.length > nodes.length) parent.lastChild.remove();
}

export function patchElement(old, node) {
  // A fold is the reader's to open and close, until there is something new inside it.
  if (old.matches("details") && !(node.dataset.opens > old.dataset.opens)) node.open = old.open;
  const chosen = node.value;
  for (const name of old.getAttributeNames()) {
    if (!node.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of node.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  patchChildren(old, node);
  if (old.unanswered) return; // this is the answer to what it held before
  if (old.matches("select") && old.value !== chosen) old.value = chosen;
  if (old.matches("input[type=text]") && !old.typing && old.value !== old.defaultValue) {
    old.value = old.defaultValue;
  }
}
