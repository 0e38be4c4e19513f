// Building elements. Strings always become text nodes, so no name is ever read as markup.

export function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat().filter(Boolean));
  return element;
}

/** An HTML element. Attributes that are functions listen for the event of that name. */
export function el(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svgEl(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(words, click, attributes = {}) {
  return el("button", { type: "button", click, ...attributes }, words);
}

export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

/** Give `current` the only `aria-current` among `elements`. */
export function markCurrent(elements, current) {
  for (const element of elements) element.setAttribute("aria-current", element === current);
}
