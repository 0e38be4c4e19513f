// The Levels tab: the viewer, and a list to choose from. A thumbnail is drawn when it scrolls into view.

import { playButton } from "levelgraph/arcade.js";
import { derivationPanel, partAt } from "levelgraph/derivation.js";
import { button, el, markCurrent } from "levelgraph/dom.js";
import { pictureOf } from "levelgraph/pictures.js";
import { Viewer, badgesOf } from "levelgraph/viewer.js";

const THUMBNAIL = { pixels: 1400, largestTile: 16 };
const FEW_LEVELS = 24;

export function mountLevels(tab, levels, game) {
  const explanation = el("div");
  const explain = (part) => explanation.replaceChildren(derivationPanel(viewer.level.derivation, part, viewer));
  const viewer = new Viewer(game, (x, y) => {
    const { derivation } = viewer.level;
    const part = derivation && partAt(derivation, x, y);
    if (!part) return;
    explain(part);
    if (!derivation.nodes) explanation.scrollIntoView({ block: "nearest", behavior: "smooth" });
  });
  const show = (level) => {
    explanation.replaceChildren();
    viewer.show(level);
    if (level.derivation?.nodes) explain();
  };
  tab.append(viewer.element, explanation);
  show(levels[0]);
  if (levels.length === 1) return;

  const levelOf = new Map();
  const watcher = new IntersectionObserver((changes) => {
    for (const { target } of changes.filter((change) => change.isIntersecting)) {
      const picture = pictureOf(levelOf.get(target), game);
      const size = Math.min(THUMBNAIL.pixels / Math.max(picture.width, picture.height), THUMBNAIL.largestTile);
      target.querySelector(".thumbnail").append(picture.thumbnail(size));
      watcher.unobserve(target);
    }
  }, { rootMargin: "300px" });

  const cards = levels.map((level) => {
    const choose = () => {
      markCurrent(cards, card);
      show(level);
      viewer.element.scrollIntoView({ block: "nearest" });
    };
    const card = el("figure", { class: "panel" },
      el("figcaption", {}, el("b", {}, level.name), badgesOf(level), playButton(game, level)),
      button("", choose, { class: "thumbnail", "aria-label": `Show ${level.name}` }));
    levelOf.set(card, level);
    watcher.observe(card);
    return card;
  });
  markCurrent(cards, cards[0]);

  const filter = ({ target }) => {
    for (const [card, { name, origin, verdict = "" }] of levelOf) {
      card.hidden = !`${name} ${origin} ${verdict}`.toLowerCase().includes(target.value.toLowerCase());
    }
  };
  const hint = "Find by name, or “stuck”";
  if (levels.length > FEW_LEVELS) tab.append(el("input", { type: "search", placeholder: hint, "aria-label": hint, input: filter }));
  const aspect = Array.from(levels[0].rows[0]).length / levels[0].rows.length;
  tab.append(el("div", { class: `gallery ${aspect > 4 ? "long" : aspect < 0.5 ? "tall" : levels[0].terrain ? "places" : ""}` }, cards));
}
