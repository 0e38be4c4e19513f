// A dungeon's turns, exactly as the solver plays them.
// `step` returns a new state and leaves the old one as it was.

const MOVES = { left: [-1, 0], right: [1, 0], up: [0, -1], down: [0, 1], jump: [0, 0] };
const DYING_STEPS = 36;
const SLIDE_STEPS = 5;
const same = (a, b) => a.x === b?.x && a.y === b?.y;

export class Dungeon {
  help = "Arrows or WASD step. Space waits. Take every switch, then the exit.";
  action = "Wait";
  turnBased = true;

  constructor(rules, rows) {
    this.rules = rules;
    this.chars = rows.map((row) => [...row]);
    const places = this.chars.flatMap((row, y) => row.map((char, x) => ({ char, x, y, part: rules.parts[char] })));
    const find = (...parts) => places.filter(({ part }) => parts.includes(part));
    const isFloor = ({ part }) => [undefined, "player", "exit"].includes(part);
    const [first, last, door] = [places[0], places.at(-1), find("exit").at(-1)];
    this.start = find("player")[0] ?? first;
    this.exit = door ?? (isFloor(last) && last !== this.start ? last : null);
    this.exitChar = door?.char ?? Object.keys(rules.parts).find((char) => rules.parts[char] === "exit");
    this.homes = find("enemy");
    this.items = find("switch", "food");
    this.switches = find("switch").length;
    const fixed = (char) => [undefined, "wall", "spike"].includes(rules.parts[char]);
    this.scenery = this.chars.map((row) => row.map((char) => (fixed(char) ? char : rules.background)));
  }

  part({ x, y }) {
    const char = this.chars[y]?.[x];
    return char === undefined ? "wall" : this.rules.parts[char];
  }

  begin() {
    const { start: player, homes: enemies, items } = this;
    const stamina = this.rules.stamina ?? Infinity;
    return { player, enemies, items, stamina, turns: 0, dying: 0, won: false, deaths: 0, slide: 0, from: null };
  }

  die(state) {
    return state.dying ? state : { ...state, dying: DYING_STEPS, deaths: state.deaths + 1 };
  }

  switchesLeft(state) {
    return state.items.filter(({ part }) => part === "switch").length;
  }

  // `press` is the next key that was pressed, if any.
  step(last, keys, press) {
    const state = { ...last, slide: Math.max(last.slide - 1, 0) };
    if (last.dying) return last.dying > 1 ? { ...state, dying: last.dying - 1 } : { ...this.begin(), deaths: last.deaths };
    if (!press) return state;
    Object.assign(state, { slide: SLIDE_STEPS, from: { player: last.player, enemies: last.enemies } });
    return this.playTurn(state, MOVES[press]) ? state : this.die(state);
  }

  // Returns whether the player lives. A blocked move is a wait.
  playTurn(state, [dx, dy]) {
    const { stamina, foodStamina, enemyPace } = this.rules;
    const target = { x: state.player.x + dx, y: state.player.y + dy };
    const locked = same(target, this.exit) && this.switchesLeft(state) > 0;
    if (this.part(target) !== "wall" && !locked) state.player = target;
    const isCaught = () => state.enemies.some((enemy) => same(enemy, state.player));
    if (this.part(state.player) === "spike" || isCaught()) return false;
    state.won = same(state.player, this.exit);
    if (state.won) return true;
    const item = state.items.find((item) => same(item, state.player));
    state.items = state.items.filter((other) => other !== item);
    if (item?.part === "food" && stamina) state.stamina = Math.min(state.stamina + foodStamina, stamina);
    if (++state.turns % enemyPace === 0) this.moveEnemies(state);
    return !isCaught() && --state.stamina > 0;
  }

  moveEnemies(state) {
    const { player, items } = state;
    const enemies = (state.enemies = [...state.enemies]);
    const isOpen = (place) =>
      !["wall", "spike"].includes(this.part(place)) &&
      ![this.exit, ...items, ...enemies].some((thing) => same(place, thing));
    this.homes.forEach((home, index) => {
      const near = (player.x - home.x) ** 2 + (player.y - home.y) ** 2 <= this.rules.chaseRadius ** 2;
      const [enemy, target] = [enemies[index], near ? player : home];
      const [dx, dy] = [target.x - enemy.x, target.y - enemy.y];
      const steps = [{ ...enemy, x: enemy.x + Math.sign(dx) }, { ...enemy, y: enemy.y + Math.sign(dy) }];
      const lead = Math.abs(dy) - Math.abs(dx);
      if (lead > 0 || (lead === 0 && (enemy.x + enemy.y) % 2 === 0)) steps.reverse();
      enemies[index] = steps.find(isOpen) ?? enemy;
    });
  }

  coinsOf(state) {
    return this.items.length - state.items.length;
  }

  status(state) {
    const switches = `Switches ${this.switches - this.switchesLeft(state)}/${this.switches}`;
    return [this.switches && switches, this.rules.stamina && `Stamina ${state.stamina}`].filter(Boolean);
  }

  // What there is to draw. Each x and y is a top left corner.
  scene(state) {
    const behind = state.slide / SLIDE_STEPS;
    const slid = (to, from = to) => ({ ...to, x: to.x + (from.x - to.x) * behind, y: to.y + (from.y - to.y) * behind });
    const enemies = state.enemies.map((enemy, index) => slid(enemy, state.from?.enemies[index]));
    const exits = this.exit ? [{ ...this.exit, char: this.exitChar, dim: this.switchesLeft(state) > 0 }] : [];
    const facing = state.from?.player.x > state.player.x ? -1 : 1;
    const player = { ...slid(state.player, state.from?.player), facing, stride: 0, fading: state.dying / DYING_STEPS };
    return { sprites: [...exits, ...state.items, ...enemies], player };
  }
}
