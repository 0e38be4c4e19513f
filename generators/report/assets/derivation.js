// The steps that led from the start rule to one part of a generated strip, or to the whole of a place.

import { button, el, markCurrent } from "levelgraph/dom.js";
import { drawGrowth } from "levelgraph/growth.js";

const STEP_MS = 900;

/** What was laid last at a tile. Objects lie over the level's frame. */
export function partAt({ parts }, x, y) {
  const covering = parts.filter(({ box: [left, top, width, height] }) =>
    x >= left && x < left + width && y >= top && y < top + height);
  const holds = ({ cells }) => cells?.some(([u, v]) => u === x && v === y);
  return covering.find(holds) ?? covering.findLast((part) => !part.frame) ?? covering.at(-1);
}

/** The numbers of the steps from the start rule down to this one. */
function lineageOf({ steps }, step) {
  const lineage = [];
  for (; step !== null; step = steps[step].parent) lineage.push(step);
  return lineage.reverse();
}

/** Whether a part came of a step, and not of the rest of the level that goes on from it. */
function comesOf({ steps }, { step }, number) {
  while (step > number && !steps[step].onward) step = steps[step].parent;
  return step === number;
}

/** The rows for a strip: the steps down to one part. Choosing one lights what came of it. */
function lineageRows(derivation, part, viewer) {
  return lineageOf(derivation, part.step).map((number) => ({
    number,
    show: () => viewer.light(derivation.parts.filter((each) => comesOf(derivation, each, number)).map(({ box }) => box)),
  }));
}

/** The rows for a place: the start symbol, the graph after each step, and the painted map. */
function growthRows(derivation, viewer) {
  const after = (number) => () => viewer.coverWith((context, stage) => drawGrowth(context, stage, derivation, number));
  return [
    { words: "The start symbol", show: after(-1) },
    ...derivation.steps.map((_, number) => ({ number, show: after(number) })),
    { words: "The painted map", show: () => viewer.coverWith(null) },
  ];
}

function wordsOf({ steps }, { number, words }) {
  if (words) return [el("small"), el("span", {}, words)];
  const { rule, name, chance } = steps[number];
  return [el("small", {}, `${number + 1}`), el("span", {}, el("b", {}, rule), name && ` → ${name}`), el("em", {}, chance)];
}

/** A list of steps to go through. Each shows its production, and its effect in the viewer. A strip needs a `part`. */
export function derivationPanel(derivation, part, viewer) {
  const rows = derivation.nodes ? growthRows(derivation, viewer) : lineageRows(derivation, part, viewer);
  const [card, last] = [el("div", { class: "cards" }), rows.length - 1];
  let [current, timer] = [last, null];
  const go = (index) => {
    current = slider.value = index;
    markCurrent(buttons, buttons[index]);
    [back.disabled, forward.disabled] = [index === 0, index === last];
    // Only the list scrolls, so that the level stays in view.
    const [row, frame] = [buttons[index], list].map((element) => element.getBoundingClientRect());
    list.scrollTop += row.top - frame.top - (frame.height - row.height) / 2;
    const step = derivation.steps[rows[index].number];
    const hint = el("p", { class: "about" }, "Each step replaces the leftmost non-terminal by one of its productions.");
    card.replaceChildren(step ? document.querySelector(`#production-${step.production} svg`).cloneNode(true) : hint);
    rows[index].show();
  };
  const stop = () => {
    clearInterval(timer);
    [timer, replay.textContent] = [null, "Replay"];
  };
  const choose = (index) => {
    stop();
    go(index);
  };
  const replay = button("Replay", () => {
    if (timer) return stop();
    go(current === last ? 0 : current + 1);
    replay.textContent = "Pause";
    timer = setInterval(() => (card.isConnected && current < last ? go(current + 1) : stop()), STEP_MS);
  }, { class: "primary" });
  const back = button("‹", () => choose(current - 1), { "aria-label": "Previous step" });
  const forward = button("›", () => choose(current + 1), { "aria-label": "Next step" });
  const slider = el("input", { type: "range", max: last, "aria-label": "Step", input: () => choose(Number(slider.value)) });
  const buttons = rows.map((row, index) => button(wordsOf(derivation, row), () => choose(index)));
  const list = el("div", { class: "steps" }, el("div", {}, buttons));
  const first = part ? rows.findIndex(({ number }) => number === part.step) : last;
  // The list can be scrolled only once it is in the page.
  queueMicrotask(() => go(first));
  const subject = derivation.nodes ? "this map" : el("code", {}, part.words);
  return el("div", { class: "panel derivation" },
    el("div", { class: "bar" }, el("h2", {}, "How ", subject, " was derived"), slider, back, forward, replay),
    el("div", { class: "split" }, list, card));
}
