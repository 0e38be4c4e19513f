// A platformer level as `check` sees it: what each tile does, the start and the goal.

export class Terrain {
  constructor(rules, rows) {
    this.rules = rules;
    this.chars = rows.map((row) => [...row]);
    this.height = rows.length;
    this.width = this.chars[0].length;
    const kindOf = (char) =>
      ["deadly", "solid", "climbable", "oneWay"].find((kind) => rules.tiles[kind].includes(char)) ?? "air";
    this.kinds = this.chars.map((row) => row.map(kindOf));
    const marked = (tile) => this.places.findLast(({ char }) => char === tile);
    this.start = marked(rules.startTile) ?? this.findStart();
    this.end = marked(rules.endTile);
    this.exits = this.find("goal").filter(({ x, y }) =>
      rules.vertical ? y < this.width : x >= this.width - this.height,
    );
  }

  wrap(x) {
    return this.rules.wraps ? x - Math.floor(x / this.width) * this.width : x;
  }

  // The shortest way across from one x to another.
  across(from, to) {
    return this.rules.wraps ? this.wrap(to - from + this.width / 2) - this.width / 2 : to - from;
  }

  // Walls in the top row go on upward, so that nobody walks on the roof.
  kind(x, y) {
    x = this.wrap(x);
    if (x < 0 || x >= this.width) return "solid";
    if (y >= this.height) return "air";
    if (y < 0) return this.kinds[0][x] === "solid" ? "solid" : "air";
    return this.kinds[y][x];
  }

  isFree(x, y) {
    const kind = this.kind(x, y);
    return kind !== "solid" && kind !== "deadly";
  }

  canEnter(x, y, descending) {
    return this.isFree(x, y) && !(descending && this.kind(x, y) === "oneWay");
  }

  canStand(x, y) {
    if (y >= this.height - 1 || !this.isFree(x, y)) return false;
    return this.kind(x, y) === "climbable" || !["air", "deadly"].includes(this.kind(x, y + 1));
  }

  // Whether straight steps, none of them backward, lead from a tile to the one at an offset.
  hasRoute(x, y, dx, dy) {
    if (!dx && !dy) return true;
    const [sx, sy] = [Math.sign(dx), Math.sign(dy)];
    if (dx && this.isFree(x + sx, y) && this.hasRoute(x + sx, y, dx - sx, dy)) return true;
    return dy !== 0 && this.canEnter(x, y + sy, dy > 0) && this.hasRoute(x, y + sy, dx, dy - sy);
  }

  isGoal(x, y) {
    if (this.end && (this.rules.vertical ? y <= this.end.y : x >= this.end.x) && this.canStand(x, y)) return true;
    if (this.rules.vertical ? y <= 0 : x === this.width - 1 && y < this.height) return true;
    return this.exits.some((exit) => exit.y === Math.max(y, 0) && Math.abs(exit.x - x) <= 1);
  }

  get places() {
    return this.chars.flatMap((row, y) => row.map((char, x) => ({ char, x, y })));
  }

  find(role) {
    return this.places.filter(({ char }) => this.rules.tiles[role].includes(char));
  }

  // Where the first foothold is too far in to be the start, the player drops in at the start column.
  findStart() {
    const { vertical, startColumn, startReach } = this.rules;
    const aside = ({ x }) => Math.abs(x - startColumn);
    const [first] = this.places
      .filter(({ x, y }) => this.canStand(x, y))
      .sort((a, b) => (vertical ? b.y - a.y || aside(a) - aside(b) : aside(a) - aside(b) || b.y - a.y));
    if (first && (vertical ? this.height - 2 - first.y : aside(first)) <= startReach) return first;
    return { x: Math.min(startColumn, this.width - 1), y: Math.max(this.height - 2, 0) };
  }
}
