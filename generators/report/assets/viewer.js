// One level at a time, with its graph on top.

import { playButton } from "levelgraph/arcade.js";
import { clamp, el } from "levelgraph/dom.js";
import { LAYERS } from "levelgraph/overlays.js";
import { pictureOf } from "levelgraph/pictures.js";
import { roleAt, rolesKey } from "levelgraph/place-overlays.js";
import { Stage } from "levelgraph/stage.js";

const TILE_PIXELS = { leastOfWhole: 5, least: 12, usual: 24, most: 96 };
const TILES_IN_VIEW = 24;

export function badgesOf({ origin, verdict, stuckAt, nearest }) {
  return [
    origin && el("span", { class: `badge ${origin}` }, origin),
    verdict && el("span", { class: `verdict ${stuckAt ? "stuck" : "completable"}` }, verdict),
    nearest && el("span", { class: "size nearest" }, `shares ${Math.round(100 * nearest.share)}% with ${nearest.name}`),
  ];
}

export class Viewer {
  constructor(game, tap) {
    this.game = game;
    this.lit = [];
    this.canvas = el("canvas");
    this.heading = el("div", { class: "heading" });
    this.readout = el("span", { class: "readout" });
    this.stage = new Stage(this.canvas, {
      label: "The level. Arrow keys pan, and + and − zoom.",
      largestScale: TILE_PIXELS.most,
      draw: () => this.draw(),
      hover: (x, y) => this.describe(x, y),
      tap,
    });
    this.toggles = LAYERS.map((layer) => {
      const box = el("input", { type: "checkbox", checked: layer.isOn, change: () => this.draw() });
      const count = el("small");
      return { layer, box, count, label: el("label", { style: `--colour:${layer.colour}` }, box, layer.title, count) };
    });
    this.helpers = el("input", { type: "checkbox", change: () => this.repaint() });
    this.play = el("span");
    this.problem = el("p", { class: "stuck problem" });
    this.key = rolesKey();
    this.element = el("div", { class: `panel viewer ${game.vertical ? "upward" : "rightward"}` },
      el("div", { class: "bar" }, this.heading, this.stage.buttons, this.play),
      this.problem,
      this.stage.element,
      el("div", { class: "toggles" }, this.toggles.map(({ label }) => label),
        el("label", {}, this.helpers, "Helper layers"), this.readout),
      this.key);
  }

  /** Start where the player starts, with the level's whole breadth in view. */
  show(level) {
    Object.assign(this, { level, picture: pictureOf(level, this.game, this.helpers.checked), lit: [], cover: null });
    const { width, height } = this.picture;
    this.play.replaceChildren(playButton(this.game, level));
    Object.assign(this.problem, { textContent: level.problem ?? "", hidden: !level.problem });
    Object.assign(this.helpers.parentElement, { hidden: !level.art?.helpers.length, title: level.art?.helpers.join(", ") });
    const size = el("span", { class: "size" }, `${width} × ${height}`);
    this.heading.replaceChildren(el("h2", {}, level.name), ...badgesOf(level).filter(Boolean), size);
    for (const { layer, label, count } of this.toggles) {
      label.hidden = !level[layer.key];
      count.textContent = level[layer.key]?.length === 0 ? "none" : "";
    }
    const { element } = Object.assign(this.stage, { width, height });
    const usual = clamp(element.clientWidth / TILES_IN_VIEW, TILE_PIXELS.least, TILE_PIXELS.usual);
    element.style.setProperty("--natural", `${height * usual}px`);
    if (level.terrain) return this.frame(level);
    const filling = this.game.vertical ? element.clientWidth / width : element.clientHeight / height;
    this.stage.place(0, -Infinity, clamp(filling, TILE_PIXELS.least, TILE_PIXELS.usual));
  }

  /** All of a place if it can then be made out, or else the part round its start, or where the player sticks. */
  frame({ path, stuckAt }) {
    const { element: { clientWidth, clientHeight }, width, height } = this.stage;
    const scale = Math.min(clientWidth / width, clientHeight / height);
    if (scale >= TILE_PIXELS.leastOfWhole) return this.stage.place(0, 0, 0);
    const [x, y] = stuckAt ?? path[0];
    this.stage.place(clientWidth / 2 - x * TILE_PIXELS.least, clientHeight / 2 - y * TILE_PIXELS.least, TILE_PIXELS.least);
  }

  repaint() {
    this.picture = pictureOf(this.level, this.game, this.helpers.checked);
    this.draw();
  }

  /** Tint and outline some boxes (x, y, width, height). */
  light(boxes) {
    this.lit = boxes;
    this.draw();
  }

  /** Have `cover(context, stage)` draw over the level, in place of the overlays. Null brings those back. */
  coverWith(cover) {
    this.cover = cover;
    this.draw();
  }

  describe(x, y) {
    const name = this.level.terrain ? roleAt(this.level, x, y) : this.game.art.tiles[this.picture.grid[y]?.[x]]?.name;
    this.readout.textContent = name ? `${name} at ${x}, ${y}` : "";
  }

  draw() {
    if (!this.level) return;
    const { canvas, stage } = this;
    const [left, top, size] = [stage.left, stage.top, stage.scale].map((length) => length * devicePixelRatio);
    canvas.width = stage.element.clientWidth * devicePixelRatio;
    canvas.height = stage.element.clientHeight * devicePixelRatio;
    const context = canvas.getContext("2d");
    for (const { box } of this.toggles) box.disabled = Boolean(this.cover);
    this.picture.draw(context, left, top, size);
    this.key.hidden = !this.level.terrain || !this.toggles.find(({ layer }) => layer.key === "terrain").box.checked;
    context.setTransform(size, 0, 0, size, left, top);
    if (this.cover) return this.cover(context, stage);
    context.rect(0, 0, stage.width, stage.height);
    context.clip();
    for (const { layer, box } of this.toggles) {
      if (!box.checked || !this.level[layer.key]) continue;
      context.save();
      Object.assign(context, { lineCap: "round", lineJoin: "round" }).translate(0.5, 0.5);
      layer.draw(context, this.level, layer.colour);
      context.restore();
    }
    Object.assign(context, { fillStyle: "#5b3fc426", strokeStyle: "#5b3fc4", lineWidth: 2 / stage.scale });
    for (const box of this.lit) {
      context.fillRect(...box);
      context.strokeRect(...box);
    }
  }
}
