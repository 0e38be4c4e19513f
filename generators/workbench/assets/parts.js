// Small pieces that several steps show.

import { button, el } from "levelgraph/dom.js";
import { pictureOf } from "levelgraph/pictures.js";
import { badgesOf } from "levelgraph/viewer.js";
import { bench } from "workbench/bench.js";

const THUMBNAIL = { pixels: 800, largestTile: 24 };
const thumbnails = new WeakMap();

/** Replace an element's children. The control that had the focus gets it back, by its label. */
export function refill(element, ...children) {
  const label = element.contains(document.activeElement) && document.activeElement.getAttribute("aria-label");
  const { scrollTop, scrollLeft } = element;
  element.replaceChildren(...children.flat().filter(Boolean));
  Object.assign(element, { scrollTop, scrollLeft });
  if (label) element.querySelector(`[aria-label="${CSS.escape(label)}"]`)?.focus({ preventScroll: true });
}

export function section(title, ...children) {
  return el("section", {}, el("h3", {}, title), ...children);
}

export function field(words, control) {
  control.setAttribute("aria-label", words);
  return el("label", { class: "field" }, el("span", {}, words), control);
}

/** `options` maps values to words. */
export function menu(options, value, change) {
  const entries = Object.entries(options).map(([each, words]) => el("option", { value: each, selected: each === value }, words));
  return el("select", { change: ({ target }) => change(target.value) }, entries);
}

export function hint(words) {
  return el("p", { class: "hint" }, words);
}

const watcher = new IntersectionObserver((changes) => {
  for (const { target } of changes.filter((change) => change.isIntersecting)) {
    watcher.unobserve(target);
    target.paint();
  }
}, { rootMargin: "300px" });

/** A button with the picture of an input, a card or a design. It is drawn once, when it first comes into view. */
export function thumbnail(item, words, click) {
  const [level, element] = [bench.levels[item.level], button("", click, { class: "thumbnail", "aria-label": words })];
  element.paint = () => {
    if (bench.levels[item.level] !== level) return;
    const picture = pictureOf(level, bench.game);
    thumbnails.set(level, picture.thumbnail(Math.min(THUMBNAIL.pixels / Math.max(picture.width, picture.height), THUMBNAIL.largestTile)));
    element.append(thumbnails.get(level));
  };
  const known = thumbnails.get(level);
  if (known) element.appendChild(known.cloneNode()).getContext("2d").drawImage(known, 0, 0);
  else watcher.observe(element);
  return element;
}

/** Small cards to choose from. */
export function strip(items, current, choose) {
  return items.map((item) => el("figure", { class: "panel", "aria-current": String(item.name === current) },
    thumbnail(item, `Show ${item.name}`, () => choose(item)),
    el("figcaption", {}, el("b", {}, item.name), badgesOf(bench.levelOf(item)))));
}

export function weightList() {
  const rows = bench.state.weights.map(({ key, words, factor }) => el("div", { class: "field" },
    el("span", {}, words, " ", el("b", { class: factor ? "completable" : "stuck" }, factor ? `× ${factor}` : "banned")),
    button("Reset", () => bench.act("weigh", { key, words, factor: 1 }, "Steering"))));
  return rows.length > 0 && section("Steered parts", rows);
}
