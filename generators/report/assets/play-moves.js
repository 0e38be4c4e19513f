// A place's moves, cell by cell, as `check` makes them. A body is its cell with the rise and drift that are left.

const BLOCKS = "#%^@";
const BEARS = "=H#%";

export class Moves {
  /** `shut` has the cells of shut locks, as y * width + x. They are walls. */
  constructor({ terrain, view, spans, tall }, shut) {
    Object.assign(this, { terrain, spans, tall, shut, isSide: view === "side", jump: spans.length - 1 });
    [this.width, this.height] = [terrain[0].length, terrain.length];
  }

  /** Beyond the map is void. */
  at(x, y) {
    const letter = this.terrain[y]?.[x] ?? "@";
    return letter === "." && this.shut.has(y * this.width + x) ? "#" : letter;
  }

  /** The rows of a player whose feet are in row y. A head may stick out of the map. */
  rowsOf(y) {
    return Array.from({ length: Math.min(this.tall, y + 1) }, (_, above) => y - above);
  }

  fits(x, y) {
    return y >= 0 && this.rowsOf(y).every((row) => !BLOCKS.includes(this.at(x, row)));
  }

  climbs(x, y) {
    return !this.isSide || this.rowsOf(y).some((row) => this.at(x, row) === "H");
  }

  isRope(x, y) {
    return this.at(x, y) === "H" && this.terrain[y + 1]?.[x] === "." && [-1, 1].some((dx) => this.at(x + dx, y) === "H");
  }

  stands(x, y) {
    return this.climbs(x, y) || (BEARS.includes(this.at(x, y + 1)) && (this.jump > 0 || !this.isRope(x, y + 1)));
  }

  isOpen(x, y, dx, dy) {
    if (dx) return this.fits(x + dx, y);
    if (dy < 0) return this.fits(x, y - 1) && (!this.isSide || this.jump > 0 || this.stands(x, y - 1));
    const below = this.at(x, y + 1);
    if (below !== "%") return !BLOCKS.includes(below) && !(this.isSide && below === "=");
    const hasRoom = (beside) => (this.fits(beside, y) || this.at(beside, y) === "%") && this.stands(beside, y);
    return this.isSide && this.at(x, y) !== "H" && (hasRoom(x - 1) || hasRoom(x + 1));
  }

  /** To stand gives a whole jump. */
  settled(x, y, rise = 0, drift = 0) {
    return this.stands(x, y) ? { x, y, rise: this.jump, drift: this.spans[0] } : { x, y, rise, drift };
  }

  /** The body after one step, or null if it cannot be made. */
  moved({ x, y, rise, drift }, dx, dy) {
    const { jump, spans } = this;
    if (!this.isOpen(x, y, dx, dy)) return null;
    if (dx) drift -= 1;
    else if (dy > 0) [rise, drift] = [0, jump ? Math.max(drift, 1) : 0];
    else if (rise) [rise, drift] = [rise - 1, drift - spans[jump - rise] + spans[jump - rise + 1]];
    else if (!this.climbs(x, y)) return null;
    return drift < 0 ? null : this.settled(x + dx, y + dy, rise, drift);
  }
}
