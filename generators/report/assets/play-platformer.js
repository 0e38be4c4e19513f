// A platformer's rules of play: enemies, coins, death and the goal.
// `step` returns a new state and leaves the old one as it was.

import * as physics from "levelgraph/play-physics.js";
import { Terrain } from "levelgraph/play-terrain.js";

const ENEMY = { speed: 2, range: 5, hoverRange: 1, reach: 0.6, height: 0.7, bounce: 0.7 };
const COIN_REACH = 0.7;
const DYING_STEPS = 36;

export class Platformer {
  help = "Arrows or WASD move. Space jumps: hold it to go further. Down squeezes past corners.";
  action = "Jump";

  constructor(rules, rows) {
    const terrain = (this.terrain = new Terrain(rules, rows));
    const inAir = (role) => terrain.find(role).filter(({ x, y }) => terrain.kind(x, y) === "air");
    this.coins = inAir("coin");
    this.enemies = inAir("enemy").map((enemy) => this.patrolOf(enemy));
    const moving = new Set([...this.coins, ...this.enemies].map(({ char }) => char));
    this.scenery = terrain.chars.map((row) => row.map((char) => (moving.has(char) ? rules.background : char)));
    this.finish = rules.vertical ? { y: 0 } : { x: terrain.width - 1 };
  }

  // An enemy walks to and fro on its platform, or hovers if it has none.
  patrolOf({ char, x, y }) {
    const { terrain } = this;
    const walks = terrain.canStand(x, y);
    const end = (way) => {
      let last = x;
      const open = (next) =>
        next >= 0 && next < terrain.width && (walks ? terrain.canStand(next, y) : terrain.isFree(next, y));
      while (Math.abs(last - x) < (walks ? ENEMY.range : ENEMY.hoverRange) && open(last + way)) last += way;
      return last;
    };
    return { char, x, y, left: end(-1), right: end(1) };
  }

  enemyX({ x, left, right }, clock) {
    const span = right - left;
    const walked = span && (right - x + clock * physics.STEP * ENEMY.speed) % (2 * span);
    return left + Math.abs(span - walked) + 0.5;
  }

  begin() {
    const body = physics.spawn(this.terrain.start);
    return { body, clock: 0, dying: 0, won: false, deaths: 0, taken: [], beaten: [] };
  }

  die(state) {
    return state.dying ? state : { ...state, dying: DYING_STEPS, deaths: state.deaths + 1 };
  }

  step(last, keys) {
    const { terrain } = this;
    if (last.dying > 1) return { ...last, dying: last.dying - 1 };
    if (last.dying) return { ...this.begin(), deaths: last.deaths, taken: last.taken, beaten: last.beaten };
    const body = { ...last.body };
    const { deaths, taken, beaten } = last;
    const state = { body, clock: last.clock + 1, dying: 0, won: false, deaths, taken, beaten };
    physics.move(terrain, body, keys);
    this.collect(state);
    state.won = terrain.isGoal(physics.column(body), physics.row(body));
    if (state.won) return state;
    const caught = this.meetEnemies(state, last.body);
    return caught || physics.isHurt(terrain, body) || body.y > terrain.height + 1 ? this.die(state) : state;
  }

  collect(state) {
    const { body } = state;
    this.coins.forEach(({ x, y }, coin) => {
      if (Math.abs(y + 0.5 - body.y + physics.HEIGHT / 2) > COIN_REACH) return;
      if (Math.abs(this.terrain.across(body.x, x + 0.5)) > COIN_REACH || state.taken.includes(coin)) return;
      state.taken = [...state.taken, coin];
    });
  }

  // Returns whether the player is caught. The enemy goes too, and for good: so none can bar the way.
  meetEnemies(state, lastBody) {
    const { body } = state;
    let caught = false;
    this.enemies.forEach((enemy, index) => {
      const feet = enemy.y + 1;
      if (body.y < feet - ENEMY.height || body.y - physics.HEIGHT > feet - ENEMY.height / 2) return;
      const apart = Math.abs(this.terrain.across(body.x, this.enemyX(enemy, state.clock)));
      if (apart > ENEMY.reach || state.beaten.includes(index)) return;
      state.beaten = [...state.beaten, index];
      if (body.y > lastBody.y && lastBody.y < feet) physics.launch(this.terrain.rules.physics, body, ENEMY.bounce);
      else caught = true;
    });
    return caught;
  }

  coinsOf(state) {
    return state.taken.length;
  }

  status(state) {
    return this.coins.length ? [`Coins ${state.taken.length}/${this.coins.length}`] : [];
  }

  // What there is to draw. Each x and y is a top left corner.
  scene({ body, clock, dying, taken, beaten }) {
    const coins = this.coins.filter((_, index) => !taken.includes(index));
    const enemies = this.enemies
      .filter((_, index) => !beaten.includes(index))
      .map((enemy) => ({ ...enemy, x: this.enemyX(enemy, clock) - 0.5 }));
    const stride = body.grounded && body.vx ? Math.sin(body.x * 3) : 0;
    const player = { x: body.x - 0.5, y: body.y - 1, facing: body.facing, stride, fading: dying / DYING_STEPS };
    return { sprites: [...coins, ...enemies], player };
  }
}
