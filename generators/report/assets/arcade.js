// The dialog in which a level is played.

import { button, el } from "levelgraph/dom.js";
import { pictureOf } from "levelgraph/pictures.js";
import { start } from "levelgraph/play.js";

/** A place brings its own rules, or null if it cannot be played. */
export function rulesOf(game, level) {
  return "play" in level ? level.play : game.rules;
}

/** `onEnd` hears of each finished run, and `onClose` of the dialog's closing. The event "playing" has the session. */
export function playLevel(game, level, title, { onEnd = () => {}, onClose = () => {} } = {}) {
  const screen = el("div", { class: "screen" });
  const dialog = el("dialog", { class: "arcade", "aria-label": title },
    el("div", { class: "bar" }, el("h2", {}, title), button("Close", () => dialog.close())), screen);
  document.body.append(dialog);
  dialog.showModal();
  // The space bar must jump, not press Close.
  document.activeElement.blur();
  const looks = level.play ? { picture: pictureOf(level, game) } : { drawTile: game.art.drawTile };
  const session = start(screen, rulesOf(game, level), level.padded ?? level.rows, { ...looks, onEnd });
  dialog.dispatchEvent(new CustomEvent("playing", { bubbles: true, detail: session }));
  dialog.addEventListener("close", () => {
    session.stop();
    dialog.remove();
    onClose();
  });
}

export function playButton(game, level, play = () => playLevel(game, level, level.name)) {
  const disabled = !rulesOf(game, level);
  const excuse = level.problem ?? "This game’s definition does not say how it is played.";
  return button("Play", play, { class: "primary start", disabled, title: disabled && excuse });
}
