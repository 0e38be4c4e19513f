// The Archive tab: a heat map, and the level of the chosen cell.
// A third and a fourth behaviour repeat the map across and upward.

import { el, filled, svgEl } from "levelgraph/dom.js";
import { Viewer } from "levelgraph/viewer.js";

const MAP = { side: 440, left: 58, bottom: 46, edge: 8, strip: 56 };
const ARROW_STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

function brief(number) {
  return String(Number(number.toPrecision(3)));
}

function heatColour(share, usable) {
  return usable ? `hsl(${175 - 20 * share} 62% ${68 - 34 * share}%)` : `hsl(${18 + 26 * share} 82% ${60 + 16 * share}%)`;
}

/** One direction of the map: the bins of axis `inner`, repeated for each bin of axis `inner + 2`. */
function rulerOf(axes, inner, pixels) {
  const [own, outer] = [axes[inner], axes[inner + 2]];
  const [bins, blocks] = [own?.bins ?? 1, outer?.bins ?? 1];
  const gap = outer ? bins / 8 : 0;
  const unit = pixels / (blocks * (bins + gap) - gap);
  const at = (bin) => ((bin[inner + 2] ?? 0) * (bins + gap) + (bin[inner] ?? 0)) * unit;
  const starts = Array.from({ length: blocks }, (_, block) => block * (bins + gap) * unit);
  const title = outer ? `${outer.name} (in each block, ${own.name} ${brief(own.low)} to ${brief(own.high)})` : own?.name;
  const { low, high } = outer ?? own ?? {};
  const ticks = own ? [0, 0.25, 0.5, 0.75, 1].map((share) => [share * pixels, brief(low + share * (high - low))]) : [];
  return { unit, at, starts, block: bins * unit, title, ticks };
}

function heatMap(axes, elites, colourOf, choose) {
  const height = axes.length > 1 ? MAP.side : MAP.strip;
  const [across, up] = [rulerOf(axes, 0, MAP.side), rulerOf(axes, 1, height)];
  const rect = (x, y, width, tall, more) => svgEl("rect", { x, y: height - y - tall, width, height: tall, ...more });
  const cursor = rect(0, 0, across.unit, up.unit, { class: "cursor" });
  const placeOf = ({ bin }) => [across.at(bin), up.at(bin)];
  let current;
  const select = (elite) => {
    const [x, y] = placeOf((current = elite));
    filled(cursor, { x, y: height - y - up.unit }, []);
    choose(elite);
  };
  // To the nearest filled cell in that direction, keeping to the row or column where it can.
  const keydown = (event) => {
    if (!(event.key in ARROW_STEPS)) return;
    event.preventDefault();
    const [[dx, dy], [x, y]] = [ARROW_STEPS[event.key], placeOf(current)];
    const cost = (elite) => {
      const [u, v] = placeOf(elite);
      const ahead = (u - x) * dx + (v - y) * dy;
      return ahead > 0 ? ahead + 3 * Math.abs((u - x) * dy + (v - y) * dx) : Infinity;
    };
    select(elites.reduce((best, elite) => (cost(elite) < cost(best) ? elite : best), current));
  };
  const cells = svgEl("g", { class: "cells", "stroke-width": Math.min(across.unit, up.unit, 20) / 14 });
  for (const elite of elites) {
    const more = { fill: colourOf(elite), "data-bin": elite.bin.join(), click: () => select(elite) };
    cells.append(rect(...placeOf(elite), across.unit, up.unit, more));
  }
  const viewBox = [-MAP.left, -MAP.edge, MAP.left + MAP.side + 2 * MAP.edge, MAP.edge + height + MAP.bottom].join(" ");
  const map = svgEl("svg", { class: "map", viewBox, tabindex: 0, role: "group", "aria-label": "Heat map", keydown },
    across.starts.flatMap((x) => up.starts.map((y) => rect(x, y, across.block, up.block, { class: "empty" }))),
    cells, cursor,
    across.ticks.map(([x, words]) => svgEl("text", { x, y: height + 16 }, words)),
    up.ticks.map(([y, words]) => svgEl("text", { x: -6, y: height - y + 4, class: "beside" }, words)),
    svgEl("text", { x: MAP.side / 2, y: height + 38, class: "axis" }, across.title),
    svgEl("text", { transform: `translate(-44 ${height / 2}) rotate(-90)`, class: "axis" }, up.title));
  return { map, select };
}

export function mountArchive(tab, { axes, elites }, game) {
  if (!elites.length) return tab.append(el("p", {}, "This archive holds no level."));
  const fittest = elites.reduce((best, elite) => (elite.fitness > best.fitness ? elite : best));
  const least = elites.reduce((low, { fitness }) => Math.min(low, fitness), Infinity);
  const share = (fitness) => (fittest.fitness > least ? (fitness - least) / (fittest.fitness - least) : 1);
  const [viewer, facts] = [new Viewer(game), el("dl", { class: "figures facts" })];
  const fact = (name, value) => el("div", {}, el("dd", {}, brief(value)), el("dt", {}, name));
  const { map, select } = heatMap(axes, elites, (elite) => heatColour(share(elite.fitness), elite.usable), (elite) => {
    viewer.show(elite);
    facts.replaceChildren(...axes.map(({ name }, index) => fact(name, elite.behaviours[index])), fact("fitness", elite.fitness));
  });
  const key = (words, usable) =>
    el("span", {}, el("i", { style: `background:linear-gradient(90deg,${heatColour(0, usable)},${heatColour(1, usable)})` }), words);
  const keys = el("p", { class: "keys" }, key("usable", true), key("not usable", false), least < fittest.fitness && `fitness ${brief(least)} to ${brief(fittest.fitness)}`);
  tab.append(el("div", { class: "split archive" }, el("div", { class: "panel" }, map, keys), el("div", {}, viewer.element, facts)));
  select(fittest);
}
