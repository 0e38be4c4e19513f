// Step 2: the gallery and its controls.

import { playButton } from "levelgraph/arcade.js";
import { button, el } from "levelgraph/dom.js";
import { badgesOf } from "levelgraph/viewer.js";
import { bench } from "workbench/bench.js";
import { field, hint, refill, section, thumbnail, weightList } from "workbench/parts.js";

const COUNTED = { enemy: "Enemies", collectible: "Collectibles", key: "Keys" };

function card(item) {
  const [level, edit] = [bench.levelOf(item), () => bench.edit({ card: item.name })];
  return el("figure", { class: "panel" },
    thumbnail(item, `Open ${item.name}`, edit),
    el("figcaption", {},
      el("div", { class: "heading" }, el("b", {}, item.name), badgesOf(level)),
      playButton(bench.game, level), button("Edit", edit, { "aria-label": `Edit ${item.name}` })));
}

export function mountGenerate(tab) {
  const { settings, game } = bench.state;
  const number = (value, min, max, placeholder) => el("input", { type: "number", value, min, max, placeholder });
  const [count, width, height] = [number(settings.count, 1, 48), ...[settings.width, settings.height].map((side) => number(side, 4, 1000, "usual"))];
  const boldness = el("input", { type: "range", min: 0, max: 1, step: 0.05, value: settings.boldness });
  // Each count is kept as a clause such as "enemy=3". The other clauses are shown as they were typed.
  const clauses = new Set(settings.require.split(",").map((clause) => clause.trim()).filter(Boolean));
  const counts = game.counted.map((role) => {
    const clause = [...clauses].find((each) => new RegExp(`^${role}=\\d+$`).test(each));
    clauses.delete(clause);
    return [role, number(clause?.split("=")[1], 0, null, "any")];
  });
  const more = el("input", { type: "text", value: [...clauses].join(", "), placeholder: "route>=40" });

  function generate() {
    const exact = counts.filter(([, input]) => input.value).map(([role, input]) => `${role}=${input.value}`);
    const require = [...exact, more.value.trim()].filter(Boolean).join(", ");
    const values = Object.entries({ count, width, height, boldness }).map(([key, input]) => [key, input.value ? Number(input.value) : null]);
    bench.act("generate", { settings: { ...Object.fromEntries(values), require } }, "Generating");
  }

  const [gallery, weights] = [el("div", { class: "gallery" }), el("div")];
  tab.append(gallery, el("aside", { class: "panel" },
    el("form", { submit: (event) => (event.preventDefault(), bench.waiting.includes("Generating") || generate()) },
      el("section", {}, el("button", { class: "primary wide" }, "Generate"), hint("New maps take the place of these. Those that you have opened in Edit stay.")),
      section("Maps", field("How many", count), field("Width", width), field("Height", height), field("Boldness", boldness),
        hint("Bolder maps take less from any one of yours.")),
      section("Counts", counts.map(([role, input]) => field(COUNTED[role], input)), field("More", more))),
    weights));
  if (!bench.state.gallery.length) generate();

  return () => {
    const cards = bench.state.gallery;
    const waiting = bench.waiting.includes("Generating") ? "Making the first maps…" : "Press Generate.";
    const { rows } = cards.length ? bench.levelOf(cards[0]) : { rows: [""] };
    gallery.classList.toggle("long", rows[0].length > 4 * rows.length);
    refill(gallery, cards.length ? cards.map(card) : el("p", { class: "empty" }, waiting));
    refill(weights, weightList());
  };
}
