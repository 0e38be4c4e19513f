// The dialog in which a level is played.

/** `onEnd` hears of each finished run, and `onClose` of the dialog's closing. */
function playLevel(game, rows, title, { onEnd = () => {}, onClose = () => {} } = {}) {
  const screen = el("div", { class: "screen" });
  const dialog = el("dialog", { class: "arcade", "aria-label": title },
    el("div", { class: "bar" }, el("h2", {}, title), button("Close", () => dialog.close())), screen);
  document.body.append(dialog);
  dialog.showModal();
  // The space bar must jump, not press Close.
  document.activeElement.blur();
  const session = LevelgraphPlay.start(screen, game.rules, rows, { drawTile: game.art.drawTile, onEnd });
  dialog.addEventListener("close", () => {
    session.stop();
    dialog.remove();
    onClose();
  });
}

function playButton(game, play) {
  const excuse = game.rules ? null : "This game’s definition does not say how it is played.";
  return button("Play", play, { class: "primary start", disabled: !game.rules, title: excuse });
}
