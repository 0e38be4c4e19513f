// A player for tests. It plans on copies of a session's state, then plays by key events alone.

import { start } from "levelgraph/play.js";
import { STEP, column, row } from "levelgraph/play-physics.js";

addEventListener("playing", ({ detail }) => (globalThis.session = detail));

globalThis.bot = (() => {
  const HOLD = 3; // The time steps between changes of keys: 20 changes a second at most.
  const CODES = { left: "ArrowLeft", right: "ArrowRight", up: "ArrowUp", down: "ArrowDown", jump: "Space" };
  const keysOf = (...held) => Object.fromEntries(Object.keys(CODES).map((key) => [key, held.includes(key)]));

  class Heap {
    items = [];
    push(item) {
      let at = this.items.length;
      for (let up; at && this.items[(up = (at - 1) >> 1)].cost > item.cost; at = up) this.items[at] = this.items[up];
      this.items[at] = item;
    }
    pop() {
      const { items } = this;
      const [top, last] = [items[0], items.pop()];
      let at = 0;
      for (let child = 1; child < items.length; at = child, child = 2 * at + 1) {
        if (items[child + 1]?.cost < items[child].cost) child++;
        if (items[child].cost >= last.cost) break;
        items[at] = items[child];
      }
      if (items.length) items[at] = last;
      return top;
    }
  }

  // Best-first search from foothold to foothold of `path`. Gives the keys of a win, or else of a
  // play that runs into an enemy, or else null.
  function plan(game, start, path, budget) {
    const { terrain } = game;
    const pull = terrain.rules.physics.gravity * HOLD * STEP;
    const stops = path.filter(([x, y], index) => terrain.canStand(x, y) || index === path.length - 1);
    const stopAt = new Map(stops.slice(0, -1).map(([x, y], index) => [y * terrain.width + x, index]));
    const ladders = terrain.find("climbable").length > 0;
    const squeezes = path.slice(1).some(([x, y], index) => {
      const [lastX, lastY] = path[index];
      return !terrain.hasRoute(lastX, lastY, terrain.across(lastX, x), y - lastY);
    });
    const extras = [[], ["jump"]];
    if (ladders || squeezes) extras.push(["down"], ["down", "jump"]);
    if (ladders) extras.push(["up"]);
    const choices = ["right", "left", ""].flatMap((way) => extras.map((extra) => keysOf(way, ...extra)));
    const keysTo = (node) => (node.parent ? [...keysTo(node.parent), node.keys] : []);
    const [queue, seen] = [new Heap(), new Set()];
    let crash = null;
    queue.push({ state: start, next: 0, since: 0, cost: 0 });
    while (queue.items.length && budget--) {
      const parent = queue.pop();
      for (const keys of choices) {
        let { state, next } = parent;
        for (let step = 0; step < HOLD && !state.won && !state.dying; step++) {
          state = game.step(state, keys);
          const { body } = state;
          if (body.grounded || body.climbing) {
            next = Math.max(next, (stopAt.get(row(body) * terrain.width + column(body)) ?? -1) + 1);
          }
        }
        const node = { parent, keys, state, next, since: next > parent.next ? 0 : parent.since + 1 };
        if (state.won) return keysTo(node);
        if (state.dying) {
          if (state.beaten.length > parent.state.beaten.length && !(crash?.next >= next)) crash = node;
          continue;
        }
        const { x, y, vx, vy, squeeze, coyote, ceiling } = state.body;
        const parts = [next, x * 4, y * 4, vx / 6, vy / pull, keys.jump, squeeze?.steps ?? 0, coyote > 0, ceiling * 10];
        const key = parts.map(Math.round).join();
        if (seen.has(key)) continue;
        seen.add(key);
        const [stopX, stopY] = stops[next];
        const [aside, above] = [Math.abs(terrain.across(x, stopX + 0.5)), stopY + 1 - y];
        const distance = Math.max(aside, Math.abs(above)) + aside / 4;
        // A fall that cannot glide as far as the foothold is tried last.
        const short = vy > 0 && !state.body.climbing ? Math.max(aside - 1 - 1.5 * above, 0) : 0;
        node.cost = distance + 3 * short + node.since / 5 - next * 100;
        queue.push(node);
      }
    }
    return crash && keysTo(crash);
  }

  function hold(session, keys, steps) {
    for (const [key, code] of Object.entries(CODES)) {
      const type = keys[key] ? "keydown" : "keyup";
      document.activeElement.dispatchEvent(new KeyboardEvent(type, { code, bubbles: true }));
    }
    for (let step = 0; step < steps; step++) session.advance();
  }

  function play(session, path, budget = 30000) {
    hold(session, keysOf("down"), 1); // The first key starts the clock.
    while (!session.state.won) {
      const keys = plan(session.game, session.state, path, budget);
      if (!keys) return { won: false };
      for (const held of keys) hold(session, held, HOLD);
      if (!session.state.won && !session.state.dying) throw new Error("the game did not go as planned");
      while (session.state.dying) hold(session, keysOf(), 1);
    }
    return { won: true, deaths: session.state.deaths };
  }

  function playMoves(session, moves) {
    for (const move of moves) {
      hold(session, keysOf(move === "wait" ? "jump" : move), 1);
      hold(session, keysOf(), 0);
    }
    return { won: session.state.won, deaths: session.state.deaths };
  }

  // Takes a place's cells one after another, with a new press of a key for each.
  function follow(session, way) {
    const isAt = ([x, y]) => session.state.body.x === x && session.state.body.y === y;
    for (const [index, [x, y]] of way.entries()) {
      if (session.state.won) break;
      const { body } = session.state;
      const key = x > body.x ? "right" : x < body.x ? "left" : y < body.y ? "up" : "down";
      for (let step = 0; step < 40 && !isAt([x, y]); step++) {
        // A press of Up is remembered only briefly, so it waits until the last move is over.
        hold(session, key === "up" && session.state.upright > 1 ? keysOf() : keysOf(key), 1);
      }
      if (!isAt([x, y]) || session.state.dying) return { won: false, index, wanted: [x, y], body: session.state.body };
      hold(session, keysOf(), 1);
    }
    return { won: session.state.won };
  }

  // Goes to the nearest target of a room that is left, again and again, and restarts when none is in reach.
  function tour(session) {
    const { game } = session;
    for (let isFresh = true; !session.state.won; ) {
      const { state } = session;
      const [moves, ways] = [game.movesOf(state), new Map([["", [state.body, []]]])];
      let found;
      for (const [body, way] of ways.values()) {
        if (game.targetsAt(body.x, body.y).some((target) => !state.taken.includes(target)) && (found = way)) break;
        for (const next of [[-1, 0], [1, 0], [0, -1], [0, 1]].map((step) => moves.moved(body, ...step))) {
          const mark = next && Object.values(next).join();
          if (next && !ways.has(mark)) ways.set(mark, [next, [...way, [next.x, next.y]]]);
        }
      }
      if (!found && isFresh) break;
      isFresh = !found;
      if (found && "index" in follow(session, found)) break;
      if (!found) document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { code: "KeyR", bubbles: true }));
      while (session.state.dying) hold(session, keysOf(), 1);
    }
    return { won: session.state.won };
  }

  // Whether any keys at all win a place, by a search of every state that they lead to.
  function canWin({ game, state: first }) {
    const choices = ["", "left", "right"].flatMap((way) => ["", "up", "down", "jump"].map((other) => keysOf(way, other)));
    const [waiting, seen] = [[first], new Set()];
    while (waiting.length) {
      const last = waiting.pop();
      for (const keys of choices) {
        const state = game.step(last, keys);
        if (state.won) return true;
        const { body, across, upright, grace, asked, tapped, jumping, gone, taken } = state;
        const mark = [Object.values(body), across > 0, upright > 0, grace > 0, asked > 0, tapped, jumping, gone, taken].join();
        if (state.dying || seen.has(mark)) continue;
        seen.add(mark);
        // Timers may run out at once, and any key may count as new: more than a player can do.
        waiting.push({ ...state, held: {}, across: 0 }, { ...state, held: {}, upright: 0 }, { ...state, held: {}, upright: 0, grace: 0 });
      }
    }
    return false;
  }

  return { start, follow, tour, canWin, plan, play, playMoves, hold: (session, held, steps) => hold(session, keysOf(...held), steps) };
})();
