// A place's rules of play: when the keys make which of `check`'s moves, keys and locks, and what wins.
// `step` returns a new state and leaves the old one as it was.

import { Moves } from "levelgraph/play-moves.js";

// Time steps: for a cell of each kind of move, before a fall starts, and for which a press or a hole lasts.
const STEPS = { walk: 7, rise: 4, fall: 4, climb: 7, dig: 14, grace: 6, press: 9, hole: 50, dying: 36 };
const AIMS = { any: "Get to a goal.", all: "Take every goal.", each: "Get to each opening.", most: "Tread more than half of the floor." };
const SIDEWAYS = { left: -1, right: 1 };

function glided(from, to, steps) {
  const gap = to - from;
  return from + Math.sign(gap) * Math.min(Math.abs(gap), Math.max(1 / steps, Math.abs(gap) / 6));
}

export class Place {
  constructor(rules) {
    const [isSide, jumps] = [rules.view === "side", rules.spans.length > 1];
    const digs = isSide && rules.terrain.some((row) => row.includes("%"));
    Object.assign(this, { rules, jumps, width: rules.terrain[0].length, action: jumps ? "Jump" : digs ? "Dig" : "" });
    const help = ["Arrows or WASD move.", jumps && "Space jumps: hold it to go higher and further.", digs && "Down digs.",
      rules.locks.length && "Push a lock to open it with a key that fits.", AIMS[rules.need]];
    this.help = help.filter(Boolean).join(" ");
    this.targetsAt = this.indexed(rules.targets);
    this.locksAt = this.indexed(rules.locks.map(({ cells }) => cells));
    this.itemsAt = this.indexed(rules.spots.map(({ role, cells }) => (["key", "collectible"].includes(role) ? cells : [])));
    this.needed = { any: 1, most: Math.floor(rules.targets.length / 2) + 1 }[rules.need] ?? rules.targets.length;
    this.movesByLocks = new WeakMap();
  }

  /** From each cell to the numbers of the groups that have it. */
  indexed(groups) {
    const index = new Map();
    groups.forEach((cells, number) => {
      for (const [x, y] of cells) index.set(y * this.width + x, [...(index.get(y * this.width + x) ?? []), number]);
    });
    return (x, y) => (x >= 0 && x < this.width && index.get(y * this.width + x)) || [];
  }

  movesOf({ opened }) {
    if (!this.movesByLocks.has(opened)) {
      const shut = this.rules.locks.flatMap(({ cells }, lock) => (opened.includes(lock) ? [] : cells));
      this.movesByLocks.set(opened, new Moves(this.rules, new Set(shut.map(([x, y]) => y * this.width + x))));
    }
    return this.movesByLocks.get(opened);
  }

  begin(taken = [], deaths = 0) {
    const { start: [x, y], spots } = this.rules;
    const state = {
      shown: { x, y }, facing: 1, held: {}, across: 0, upright: 0, grace: STEPS.grace, asked: 0, tapped: false, jumping: false,
      gone: spots.flatMap(({ isPlayer }, number) => (isPlayer ? [number] : [])), opened: [], holes: [], keys: [], coins: 0,
      taken, deaths, dying: 0, won: false,
    };
    this.arrive(state, this.movesOf(state).settled(x, y));
    return state;
  }

  die(state) {
    return state.dying ? state : { ...state, dying: STEPS.dying, deaths: state.deaths + 1 };
  }

  step(last, keys) {
    if (last.dying > 1) return { ...last, dying: last.dying - 1 };
    // Goals must be taken in one run, while each opening of a room may have its own.
    if (last.dying) return this.begin(this.rules.need === "all" ? [] : last.taken, last.deaths);
    const state = { ...last, held: keys };
    for (const timer of ["across", "upright", "grace", "asked"]) state[timer] = Math.max(last[timer] - 1, 0);
    state.holes = last.holes.flatMap(([x, y, left]) => (left ? [[x, y, left - 1]] : []));
    const isNew = (key) => keys[key] && !last.held[key];
    if (isNew("jump") || isNew("up")) state.asked = STEPS.press;
    state.tapped = Object.keys(SIDEWAYS).some((key) => isNew(key) || (last.tapped && keys[key]));
    const dx = keys.right - keys.left;
    const lives = this.stepAcross(state, dx) && (state.won || this.stepUpright(state, dx, keys));
    const { shown, body } = state;
    state.shown = { x: glided(shown.x, body.x, STEPS.walk), y: glided(shown.y, body.y, STEPS.climb) };
    return lives || state.won ? state : this.die(state);
  }

  // Each of these two returns whether the player lives.
  stepAcross(state, dx) {
    if (!dx || state.across) return true;
    const { x, y } = state.body;
    state.facing = dx;
    this.push(state, dx, 0);
    const moves = this.movesOf(state);
    const body = moves.moved(state.body, dx, 0);
    if (!body) return !(moves.stands(x, y) && moves.at(x + dx, y) === "^");
    if (state.tapped || moves.stands(x, y)) state.grace = STEPS.grace;
    Object.assign(state, { across: STEPS.walk, tapped: false });
    this.arrive(state, body);
    return true;
  }

  stepUpright(state, dx, keys) {
    if (state.upright) return true;
    const wantsUp = keys.up || (keys.jump && this.jumps);
    const wantsDown = keys.down || (keys.jump && this.action === "Dig");
    if (wantsUp || wantsDown) this.push(state, 0, wantsUp ? -1 : 1);
    const [moves, { x, y }] = [this.movesOf(state), state.body];
    const [stands, climbs] = [moves.stands(x, y), moves.climbs(x, y)];
    const go = (dy, steps) => {
      const body = moves.moved(state.body, 0, dy);
      if (body) this.arrive(Object.assign(state, { upright: steps }), body);
      return body;
    };
    state.jumping = wantsUp && (state.asked > 0 || (state.jumping && !stands));
    if ((state.jumping || (wantsUp && climbs)) && go(-1, climbs ? STEPS.climb : STEPS.rise)) {
      Object.assign(state, { asked: 0, grace: STEPS.rise + STEPS.grace });
      return true;
    }
    if (!moves.isSide && wantsUp) return moves.at(x, y - 1) !== "^";
    if (stands) {
      const digs = moves.at(x, y + 1) === "%";
      if (!wantsDown || !go(1, digs ? STEPS.dig : STEPS.climb)) return moves.isSide || !wantsDown || moves.at(x, y + 1) !== "^";
      if (digs) state.holes = [...state.holes, [x, y + 1, STEPS.hole]];
      return true;
    }
    // A held jump, or a new press, keeps the player up for as long as there are sideways steps left.
    const hangs = dx && (wantsUp || state.tapped) && moves.moved(state.body, dx, 0);
    return Boolean(state.grace || hangs || go(1, STEPS.fall));
  }

  /** Open the lock that the player pushes against, if a key that fits is at hand. A lasting key is not used up. */
  push(state, dx, dy) {
    const [{ x, y }, { locks, lasting }] = [state.body, this.rules];
    for (const lock of this.movesOf(state).rowsOf(y + dy).flatMap((row) => this.locksAt(x + dx, row))) {
      const fitting = state.keys.filter((key) => locks[lock].keys.includes(key));
      if (!fitting.length || state.opened.includes(lock)) continue;
      if (!fitting.some((key) => lasting.includes(key))) state.keys = state.keys.filter((key) => key !== fitting[0]);
      state.opened = [...state.opened, lock];
      state.gone = [...state.gone, ...locks[lock].spots];
    }
  }

  arrive(state, body) {
    const { spots, need } = this.rules;
    state.body = body;
    for (const item of this.movesOf(state).rowsOf(body.y).flatMap((row) => this.itemsAt(body.x, row))) {
      if (state.gone.includes(item)) continue;
      state.gone = [...state.gone, item];
      if (spots[item].role === "key") state.keys = [...state.keys, item];
      else state.coins += 1;
    }
    for (const target of this.targetsAt(body.x, body.y)) {
      if (state.taken.includes(target)) continue;
      state.taken = [...state.taken, target];
      if (need === "all") state.gone = [...state.gone, this.rules.goals[target]];
    }
    state.won = state.taken.length >= this.needed;
  }

  coinsOf(state) {
    return state.coins;
  }

  status({ taken, keys, coins }) {
    const { need, locks, spots, pairs } = this.rules;
    const names = [...new Set(keys.flatMap((key) => pairs[key] ?? []))].join(", ");
    const aim = { all: "Goals", each: "Openings", most: "Floor" }[need];
    const items = spots.filter(({ role }) => role === "collectible").length;
    return [aim && `${aim} ${taken.length}/${this.needed}`, locks.length && `Keys ${keys.length}${names && ` (${names})`}`, items && `Items ${coins}/${items}`].filter(Boolean);
  }

  /** What there is to draw. Targets that no art shows are tinted. */
  scene(state) {
    const { shown, body, facing, gone, dying } = state;
    const { targets, tall, isMarked, need } = this.rules;
    const taken = new Set(state.taken);
    const left = targets.filter((_, target) => !taken.has(target)).flat();
    const far = ([x, y]) => Math.hypot(x - body.x, y - body.y);
    const nearest = need !== "most" && left.reduce((best, cell) => (far(cell) < far(best) ? cell : best), left[0]);
    const isInHole = this.rules.terrain[body.y][body.x] === "%";
    const stride = shown.x === body.x ? 0 : Math.sin(shown.x * 3);
    return {
      gone,
      holes: isInHole ? [...state.holes, [body.x, body.y]] : state.holes,
      wanted: { tinted: isMarked ? [] : left, nearest },
      player: { ...shown, facing, stride, tall, fading: dying / STEPS.dying },
    };
  }
}
