// Drawing tiles on a canvas, from the atlas that the page carries.

import { el } from "levelgraph/dom.js";

const TRIMS = [["left", -1, 0], ["right", 1, 0], ["top", 0, -1]];

/** Rows as arrays, since a tile's character may take two code units. */
export function gridOf(rows) {
  return rows.map((row) => Array.from(row));
}

export class Art {
  constructor(atlas, image) {
    Object.assign(this, atlas, { image, stamps: new Map() });
  }

  /** One cell of the atlas, no larger than is needed for `size` pixels. Halving keeps small ones smooth. */
  stamp(cell, size) {
    const side = Math.min(2 ** Math.ceil(Math.log2(Math.max(size, 1))), this.side);
    const key = cell * (this.side + 1) + side;
    if (!this.stamps.has(key)) {
      const canvas = el("canvas", { width: side, height: side });
      const context = canvas.getContext("2d");
      if (side < this.side) context.drawImage(this.stamp(cell, side * 2), 0, 0, side, side);
      else context.drawImage(this.image, -(cell % this.columns) * side, -Math.floor(cell / this.columns) * side);
      this.stamps.set(key, canvas);
    }
    return this.stamps.get(key);
  }

  /** A tile's body, and a trim on each side where its neighbour has another look. */
  cellsOf(char, x, y, grid) {
    const tile = this.tiles[char];
    if (tile?.body === undefined) return [];
    const isBare = ([side, dx, dy]) => side in tile && this.tiles[grid?.[y + dy]?.[x + dx]]?.look !== tile.look;
    return [tile.body, ...TRIMS.filter(isBare).map(([side]) => tile[side])];
  }

  /** What the play engine draws with. Without `rows` the tile is a lone sprite, with no sky behind it. */
  drawTile = (context, char, x, y, size, rows) => {
    if (rows) {
      context.fillStyle = this.sky;
      context.fillRect(x * size, y * size, size, size);
    }
    const near = rows && { [y - 1]: Array.from(rows[y - 1] ?? ""), [y]: Array.from(rows[y] ?? "") };
    for (const cell of this.cellsOf(char, x, y, near)) {
      context.drawImage(this.stamp(cell, size * devicePixelRatio), x * size, y * size, size, size);
    }
  };

  /** The visible part of a level whose corner lies at (left, top). Edges fall on whole pixels: no seams. */
  drawLevel(context, grid, left, top, size) {
    const across = (x) => Math.round(left + x * size);
    const down = (y) => Math.round(top + y * size);
    const [width, height] = [grid[0].length, grid.length];
    context.fillStyle = this.sky;
    context.fillRect(across(0), down(0), across(width) - across(0), down(height) - down(0));
    for (let y = Math.max(Math.floor(-top / size), 0); y < height && down(y) < context.canvas.height; y++) {
      for (let x = Math.max(Math.floor(-left / size), 0); x < width && across(x) < context.canvas.width; x++) {
        for (const cell of this.cellsOf(grid[y][x], x, y, grid)) {
          context.drawImage(this.stamp(cell, size), across(x), down(y), across(x + 1) - across(x), down(y + 1) - down(y));
        }
      }
    }
  }

  /** A small picture of a whole level. */
  thumbnail(grid, size) {
    const pixels = (tiles) => Math.max(Math.round(tiles * size), 1);
    const canvas = el("canvas", { width: pixels(grid[0].length), height: pixels(grid.length) });
    this.drawLevel(canvas.getContext("2d"), grid, 0, 0, size);
    return canvas;
  }
}
