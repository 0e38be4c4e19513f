// Mounts a game in a page, and runs its loop at a fixed time step.

import { Dungeon } from "levelgraph/play-dungeon.js";
import { Input } from "levelgraph/play-input.js";
import { STEP } from "levelgraph/play-physics.js";
import { Place } from "levelgraph/play-place.js";
import { Platformer } from "levelgraph/play-platformer.js";
import { PlaceRenderer, Renderer } from "levelgraph/play-rendering.js";

const GAMES = { dungeon: Dungeon, platformer: Platformer, place: Place };

/** A strip is drawn from its `rows` with `drawTile`, and a place from its `picture`. */
export function start(container, rules, rows, { drawTile, picture, onEnd = () => {} }) {
  const LONGEST_FRAME = 0.1; // A longer hitch is not caught up with.
  const add = (parent, tag, className, textContent = "") =>
    parent.appendChild(Object.assign(document.createElement(tag), { className, textContent }));

  const game = new GAMES[rules.kind](rules, rows);
  const root = add(container, "div", "play-game");
  const bar = add(root, "div", "play-bar");
  const status = add(bar, "span", "play-status");
  const stage = add(root, "div", "play-stage");
  const canvas = add(stage, "canvas", "play-canvas");
  const renderer = picture ? new PlaceRenderer(canvas, picture, rules) : new Renderer(canvas, game, rules, drawTile);
  const banner = add(stage, "div", "play-banner");
  const pad = add(root, "div", "play-pad");
  add(root, "p", "play-help", `${game.help} R restarts.`);
  const input = new Input(root, { repeats: game.turnBased, onRestart: restart });
  for (const [control, label] of Object.entries({ left: "←", right: "→", up: "↑", down: "↓", jump: game.action })) {
    if (label) input.attach(add(pad, "div", `play-key play-key-${control}`, label), control);
  }
  add(bar, "button", "play-restart", "Restart").onclick = restart;
  const giveUp = add(bar, "button", "play-give-up", "Give up");
  giveUp.onclick = end;
  root.tabIndex = 0;
  root.setAttribute("role", "application");
  root.setAttribute("aria-label", `Game. ${game.help}`);
  banner.setAttribute("role", "status");
  pad.addEventListener("pointerdown", () => root.focus({ preventScroll: true }), true);

  let state, previous, steps, ended, request, lastTime;
  let owed = 0;

  function reset() {
    state = previous = game.begin();
    [steps, ended] = [0, false];
    input.clear();
  }

  function restart() {
    if (ended) reset();
    else state = game.die(state);
    root.focus({ preventScroll: true });
  }

  function end() {
    if (ended) return;
    ended = true;
    onEnd({ won: state.won, deaths: state.deaths, seconds: steps * STEP, coins: game.coinsOf(state) });
  }

  // One time step. Nothing moves, the clock included, before the first key.
  function advance() {
    previous = state;
    if (ended || !(steps || state.dying || input.presses.length)) return;
    state = game.turnBased ? game.step(state, null, input.readPress()) : game.step(state, input.readKeys());
    steps++;
    if (state.won) end();
  }

  function show(seconds, paused) {
    const [scene, before] = [game.scene(state), game.scene(previous).player];
    const [dx, dy] = [scene.player.x - before.x, scene.player.y - before.y];
    // The player is drawn between two steps, unless the last one wrapped or restarted.
    if (Math.hypot(dx, dy) < 1) {
      scene.player.x = before.x + (dx * owed) / STEP;
      scene.player.y = before.y + (dy * owed) / STEP;
    }
    renderer.draw(scene, seconds);
    const write = (element, text) => element.textContent === text || (element.textContent = text);
    write(status, [...game.status(state), `Deaths ${state.deaths}`, `${Math.floor(steps * STEP)} s`].join(" · "));
    write(banner, ended ? (state.won ? "Level complete!" : "Given up") : paused ? "Click to play" : "");
    giveUp.disabled = ended;
  }

  function frame(time) {
    request = requestAnimationFrame(frame);
    const seconds = Math.min((time - (lastTime ?? time)) / 1000, LONGEST_FRAME);
    const paused = !root.contains(document.activeElement);
    lastTime = time;
    if (!paused) for (owed += seconds; owed >= STEP; owed -= STEP) advance();
    show(seconds, paused);
  }

  function stop() {
    ended = true;
    cancelAnimationFrame(request);
    root.remove();
  }

  reset();
  root.focus({ preventScroll: true });
  request = requestAnimationFrame(frame);
  // With `game`, `state` and `advance`, a script can play without waiting for frames.
  return { game, advance, stop, get state() { return state; } };
}
