// The steps that led from the start rule to one part of a generated level.

import { button, el, markCurrent } from "levelgraph/dom.js";

/** What was laid last at a tile. Objects lie over the level's frame. */
export function partAt({ parts }, x, y) {
  const covering = parts.filter(({ box: [left, top, width, height] }) =>
    x >= left && x < left + width && y >= top && y < top + height);
  return covering.findLast((part) => !part.frame) ?? covering.at(-1);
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

/** A list of steps. Choosing one shows its production, and passes `light` what came of it. */
export function derivationPanel(derivation, part, light) {
  const card = el("div", { class: "cards" });
  const choose = (number, row) => {
    markCurrent(rows, row);
    const { production } = derivation.steps[number];
    card.replaceChildren(document.querySelector(`#production-${production} svg`).cloneNode(true));
    light(derivation.parts.filter((each) => comesOf(derivation, each, number)).map(({ box }) => box));
  };
  const rows = lineageOf(derivation, part.step).map((number) => {
    const { rule, name, chance } = derivation.steps[number];
    const words = [el("small", {}, `${number + 1}`), el("span", {}, el("b", {}, rule), name && ` → ${name}`), el("em", {}, chance)];
    return button(words, (event) => choose(number, event.currentTarget));
  });
  rows.at(-1).click();
  return el("div", { class: "panel derivation" },
    el("div", { class: "bar" }, el("h2", {}, "How ", el("code", {}, part.words), " was derived")),
    el("div", { class: "split" }, el("div", { class: "steps" }, el("div", {}, rows)), card));
}
