// A level's picture: in its map's own art if it has any, and else in the game's tiles.
// Both kinds have `width` and `height` in cells, `draw`, `thumbnail`, and `erase` for the spots that play removes.

import { el } from "levelgraph/dom.js";
import { gridOf } from "levelgraph/tiles.js";

const MOST_PIXELS = 16e6; // Phones refuse a larger canvas.
const LONGEST_SIDE = 16384;
const HELPER = -1;

class TilePicture {
  constructor(level, { art, background }) {
    Object.assign(this, { level, art, background, grid: gridOf(level.rows) });
    [this.width, this.height] = [this.grid[0].length, this.grid.length];
  }

  /** `gone` lists numbers of spots. It is taken to be unchanged while it is the same array. */
  erase(gone) {
    if (gone === this.gone) return;
    Object.assign(this, { gone, grid: gridOf(this.level.rows) });
    for (const { cells, isImplied } of gone.map((number) => this.level.spots[number])) {
      for (const [x, y] of isImplied ? [] : cells) if (this.level.terrain[y][x] === ".") this.grid[y][x] = this.background;
    }
  }

  draw(context, left, top, size) {
    this.art.drawLevel(context, this.grid, left, top, size);
  }

  thumbnail(size) {
    return this.art.thumbnail(this.grid, size);
  }
}

class OwnPicture {
  constructor({ art, rows }, { sheets, sprites }, withHelpers) {
    Object.assign(this, { art, sheets, sprites, withHelpers, gone: [], width: Array.from(rows[0]).length, height: rows.length });
    this.pixels = [this.width * art.cell[0], this.height * art.cell[1]];
  }

  /** Call `visit` with each sprite's cut of a sheet, its corner and its tag, the lowest first. */
  each(visit) {
    const { numbers, across, down, tags } = this.art;
    for (let at = 0, x = 0, y = 0; at < numbers.length; at++) {
      visit(this.sprites[numbers[at]], (x += across[at]), (y += down[at]), tags[at]);
    }
  }

  /** Paint a box of the map's pixels anew. Edges fall on whole pixels: no seams. */
  paint(canvas, [left, top, right, bottom] = [0, 0, ...this.pixels]) {
    const [context, gone] = [canvas.getContext("2d"), new Set(this.gone)];
    const u = (x) => Math.round((x * canvas.width) / this.pixels[0]);
    const v = (y) => Math.round((y * canvas.height) / this.pixels[1]);
    context.save();
    context.beginPath();
    context.rect(u(left), v(top), u(right) - u(left), v(bottom) - v(top));
    context.clip();
    Object.assign(context, { fillStyle: this.art.background, imageSmoothingEnabled: false }).fill();
    this.each(([sheet, fromX, fromY, width, height], x, y, tag) => {
      if (x >= right || y >= bottom || x + width <= left || y + height <= top) return;
      if (tag === HELPER ? !this.withHelpers : gone.has(tag - 1)) return;
      context.drawImage(this.sheets[sheet], fromX, fromY, width, height, u(x), v(y), u(x + width) - u(x), v(y + height) - v(y));
    });
    context.restore();
    return canvas;
  }

  painted(scale) {
    const [width, height] = this.pixels.map((side) => Math.max(Math.round(side * scale), 1));
    return this.paint(el("canvas", { width, height }));
  }

  get canvas() {
    const [width, height] = this.pixels;
    this.whole ??= this.painted(Math.min(1, Math.sqrt(MOST_PIXELS / (width * height)), LONGEST_SIDE / Math.max(width, height)));
    return this.whole;
  }

  erase(gone) {
    if (gone === this.gone) return;
    const changed = new Set([...gone, ...this.gone].filter((spot) => gone.includes(spot) !== this.gone.includes(spot)));
    let box;
    this.gone = gone;
    this.each(([, , , width, height], x, y, tag) => {
      if (tag < 1 || !changed.has(tag - 1)) return;
      const [left, top, right, bottom] = box ?? [x, y, x, y];
      box = [Math.min(left, x), Math.min(top, y), Math.max(right, x + width), Math.max(bottom, y + height)];
    });
    if (box) this.paint(this.canvas, box);
  }

  draw(context, left, top, size) {
    context.imageSmoothingEnabled = size * this.width < this.canvas.width;
    context.drawImage(this.canvas, left, top, size * this.width, size * this.height);
  }

  thumbnail(size) {
    const canvas = el("canvas", { width: Math.ceil(size * this.width), height: Math.ceil(size * this.height) });
    const source = this.painted(Math.min(1, (2 * size) / this.art.cell[0]));
    canvas.getContext("2d").drawImage(source, 0, 0, canvas.width, canvas.height);
    return canvas;
  }
}

export function pictureOf(level, game, withHelpers = false) {
  return level.art ? new OwnPicture(level, game, withHelpers) : new TilePicture(level, game);
}
