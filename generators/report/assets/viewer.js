// One level at a time, with its graph on top.

const TILE_PIXELS = { least: 12, usual: 24, most: 96 };
const TILES_IN_VIEW = 24;

function badgesOf({ origin, verdict, stuckAt }) {
  return [
    origin && el("span", { class: `badge ${origin}` }, origin),
    verdict && el("span", { class: `verdict ${stuckAt ? "stuck" : "completable"}` }, verdict),
  ];
}

class Viewer {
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
      const box = el("input", { type: "checkbox", checked: true, change: () => this.draw() });
      const count = el("small");
      return { layer, box, count, label: el("label", { style: `--colour:${layer.colour}` }, box, layer.title, count) };
    });
    const play = playButton(game, () => playLevel(game, this.level.padded ?? this.level.rows, this.level.name));
    this.element = el("div", { class: `panel viewer ${game.vertical ? "upward" : "rightward"}` },
      el("div", { class: "bar" }, this.heading, this.stage.buttons, play),
      this.stage.element,
      el("div", { class: "toggles" }, this.toggles.map(({ label }) => label), this.readout));
  }

  /** Start where the player starts, with the level's whole breadth in view. */
  show(level) {
    Object.assign(this, { level, grid: gridOf(level.rows), lit: [] });
    const [width, height] = [this.grid[0].length, this.grid.length];
    const size = el("span", { class: "size" }, `${width} × ${height}`);
    this.heading.replaceChildren(el("h2", {}, level.name), ...badgesOf(level).filter(Boolean), size);
    for (const { layer, label, count } of this.toggles) {
      label.hidden = !level[layer.key];
      count.textContent = level[layer.key]?.length === 0 ? "none" : "";
    }
    const { element } = Object.assign(this.stage, { width, height });
    const usual = clamp(element.clientWidth / TILES_IN_VIEW, TILE_PIXELS.least, TILE_PIXELS.usual);
    element.style.setProperty("--natural", `${height * usual}px`);
    const filling = this.game.vertical ? element.clientWidth / width : element.clientHeight / height;
    this.stage.place(0, -Infinity, clamp(filling, TILE_PIXELS.least, TILE_PIXELS.usual));
  }

  /** Tint and outline some boxes (x, y, width, height). */
  light(boxes) {
    this.lit = boxes;
    this.draw();
  }

  describe(x, y) {
    const tile = this.game.art.tiles[this.grid[y]?.[x]];
    this.readout.textContent = tile ? `${tile.name} at ${x}, ${y}` : "";
  }

  draw() {
    if (!this.level) return;
    const { canvas, stage } = this;
    const [left, top, size] = [stage.left, stage.top, stage.scale].map((length) => length * devicePixelRatio);
    canvas.width = stage.element.clientWidth * devicePixelRatio;
    canvas.height = stage.element.clientHeight * devicePixelRatio;
    const context = canvas.getContext("2d");
    this.game.art.drawLevel(context, this.grid, left, top, size);
    context.setTransform(size, 0, 0, size, left, top);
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
