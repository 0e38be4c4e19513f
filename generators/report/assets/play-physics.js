// How a platformer's player moves. Lengths are in tiles, and a body's (x, y) is the middle of its feet.

const STEP = 1 / 60;
const [HALF_WIDTH, HEIGHT] = [0.3, 0.8];
const SKIN = 1e-6;
const LONGEST_MOVE = 0.15; // Less than the room to spare in an opening of one tile, so none is missed.
const FORGIVENESS = 0.25; // A corner that is clipped by less than this is rounded.
const SECONDS = { speedUp: 0.12, turn: 0.05, stop: 0.07, coyote: 0.08, earlyJump: 0.1, squeeze: 0.12 };
const RELEASED_GRAVITY = { rising: 4, falling: 1.6 };
const CLIMB_SPEED = 6;
const WALL_SLIDE = 0.5; // As a share of the glide speed.

const spawn = ({ x, y }) => ({
  x: x + 0.5, y: y + 1, vx: 0, vy: 0, facing: 1, grounded: false, climbing: false, onWall: false,
  coyote: 0, earlyJump: 0, keys: {}, ceiling: 0, apex: y + 1, squeeze: null,
});
const column = (body) => Math.floor(body.x);
const row = (body) => Math.floor(body.y - HEIGHT / 2);
const approach = (value, target, most) => value + Math.max(-most, Math.min(most, target - value));

function hitsWall(terrain, x, y) {
  const [left, right] = [Math.floor(x - HALF_WIDTH + SKIN), Math.floor(x + HALF_WIDTH - SKIN)];
  const [top, bottom] = [Math.floor(y - HEIGHT + SKIN), Math.floor(y - SKIN)];
  return (
    terrain.kind(left, top) === "solid" || terrain.kind(right, top) === "solid" ||
    terrain.kind(left, bottom) === "solid" || terrain.kind(right, bottom) === "solid"
  );
}

function isFloor(terrain, x, y, keys) {
  const kind = terrain.kind(Math.floor(x), y);
  if (kind === "climbable") return !keys.down && terrain.kind(Math.floor(x), y - 1) !== "climbable";
  return kind === "solid" || kind === "oneWay";
}

function moveAcross(terrain, body, dx, keys) {
  const x = body.x + dx;
  const ledge = Math.floor(body.y);
  if (!hitsWall(terrain, x, body.y)) {
    body.x = x;
  } else if (!keys.down && body.vy >= 0 && body.y - ledge < FORGIVENESS && !hitsWall(terrain, x, ledge)) {
    [body.x, body.y] = [x, ledge];
  } else {
    body.x = dx > 0 ? Math.floor(x + HALF_WIDTH) - HALF_WIDTH : Math.ceil(x - HALF_WIDTH) + HALF_WIDTH;
    body.onWall = true;
  }
}

function moveDown(terrain, body, dy, keys) {
  const floor = Math.ceil(body.y - SKIN);
  body.grounded =
    body.y + dy >= floor &&
    (isFloor(terrain, body.x - HALF_WIDTH + SKIN, floor, keys) ||
      isFloor(terrain, body.x + HALF_WIDTH - SKIN, floor, keys));
  body.y = body.grounded ? floor : body.y + dy;
}

// Returns whether a ceiling is in the way.
function moveUp(terrain, body, dy) {
  const y = body.y + dy;
  body.grounded = false;
  if (hitsWall(terrain, body.x, y)) {
    const middle = column(body) + 0.5;
    const x = approach(middle, body.x, 0.5 - HALF_WIDTH);
    if (Math.abs(x - body.x) > FORGIVENESS || (x - body.x) * body.vx < 0 || hitsWall(terrain, x, y)) {
      body.y = Math.ceil(y - HEIGHT) + HEIGHT;
      return true;
    }
    body.x = x;
  }
  body.y = y;
  return false;
}

function run(physics, body, way) {
  const seconds = !way ? SECONDS.stop : way * body.vx < 0 ? SECONDS.turn : SECONDS.speedUp;
  body.vx = approach(body.vx, way * physics.runSpeed, (physics.runSpeed / seconds) * STEP);
  body.facing = Math.sign(way) || body.facing;
}

function launch(physics, body, share = 1) {
  body.vy = -physics.jumpSpeed * share;
  body.apex = body.y - physics.jumpHeight;
  body.grounded = body.climbing = false;
  body.coyote = body.earlyJump = body.ceiling = 0;
}

function fall(physics, body, held) {
  const weight = held ? 1 : body.vy < 0 ? RELEASED_GRAVITY.rising : RELEASED_GRAVITY.falling;
  const fastest = body.onWall ? physics.glideSpeed * WALL_SLIDE : held ? physics.glideSpeed : physics.fallSpeed;
  body.vy = Math.min(body.vy + physics.gravity * weight * STEP, fastest);
}

// `check` lets some moves pass between two corners, where no body fits. These are played as a short slide.
function findSqueeze(terrain, body, way, keys, held) {
  const [x, y] = [column(body), row(body)];
  const from = (top, dx, dy) =>
    top + dy < terrain.height &&
    terrain.canEnter(x + dx, top + dy, dy > 0) &&
    !terrain.hasRoute(x, top, dx, dy) &&
    { x: x + dx + 0.5, y: top + dy + 1, steps: Math.round(SECONDS.squeeze / STEP) };
  const climb = keys.down - keys.up;
  if (way && climb && terrain.kind(x + way, y + climb) === "climbable" && terrain.canStand(x, y)) {
    const target = from(y, way, climb);
    if (target) return target;
  }
  for (const [dx, dy] of terrain.rules.physics.squeezes) {
    if (Boolean(dx) !== Boolean(way)) continue;
    // A player on the ground squeezes down as if from a hop.
    const top = dy > 1 && body.grounded && terrain.isFree(x, y - 1) ? y - 1 : y;
    const wanted = dy > 0 ? keys.down : held && !body.grounded && body.vy < 0 && y + dy + 1 >= body.apex;
    const target = wanted && from(top, dx * way, dy);
    if (target) return target;
  }
  return null;
}

function squeeze(terrain, body) {
  const { x, y, steps } = body.squeeze;
  body.x = terrain.wrap(body.x + terrain.across(body.x, x) / steps);
  body.y += (y - body.y) / steps;
  body.vy = Math.min(body.vy, 0);
  body.grounded = false;
  body.squeeze = steps > 1 ? { x, y, steps: steps - 1 } : null;
}

// Advance a body by one STEP. `keys` says which of left, right, up, down and jump are held.
function move(terrain, body, keys) {
  const { physics } = terrain.rules;
  const way = keys.right - keys.left;
  const held = keys.jump || keys.up;
  body.squeeze ??= findSqueeze(terrain, body, way, keys, held);
  if (body.squeeze) return squeeze(terrain, body);

  const atLadder = [row(body), Math.floor(body.y - SKIN)].some(
    (y) => terrain.kind(column(body), y) === "climbable",
  );
  const grabs = (keys.up || keys.down) && !(keys.jump && body.vy < 0);
  body.climbing = atLadder && (body.climbing || grabs);
  // Away from ladders, up is a second jump key.
  const pressed = (keys.jump && !body.keys.jump) || (keys.up && !body.keys.up && !atLadder);
  body.earlyJump = pressed ? SECONDS.earlyJump : body.earlyJump - STEP;
  body.keys = keys;
  body.coyote = body.grounded || body.climbing ? SECONDS.coyote : body.coyote - STEP;
  if (body.earlyJump > 0 && body.coyote > 0) launch(physics, body);

  run(physics, body, body.climbing ? (way * CLIMB_SPEED) / physics.runSpeed : way);
  const before = body.vy;
  if (body.climbing) body.vy = (keys.down - keys.up) * CLIMB_SPEED;
  else fall(physics, body, held);

  const [dx, dy] = [body.vx * STEP, (body.climbing ? body.vy : (before + body.vy) / 2) * STEP];
  const parts = Math.ceil(Math.max(Math.abs(dx), Math.abs(dy), SKIN) / LONGEST_MOVE);
  let bumped = false;
  body.onWall = false;
  for (let part = 0; part < parts; part++) {
    if (dx) moveAcross(terrain, body, dx / parts, keys);
    if (dy < 0) bumped = moveUp(terrain, body, dy / parts) || bumped;
    else moveDown(terrain, body, dy / parts, keys);
  }
  body.x = terrain.wrap(body.x);
  if (body.grounded) body.vy = 0;
  // An arc may run level under a ceiling and then rise again, so a running jump keeps its lift for a moment.
  body.ceiling = bumped ? body.ceiling + STEP : 0;
  if (bumped) body.vy = held && way && body.ceiling < physics.ceilingSeconds ? before : 0;
}

// Only a body whose middle is well inside a deadly tile dies, so grazing a corner is safe.
function isHurt(terrain, body) {
  if (body.squeeze || terrain.kind(column(body), row(body)) !== "deadly") return false;
  const margins = [-FORGIVENESS, FORGIVENESS];
  return margins.every((dx) =>
    margins.every((dy) => !terrain.isFree(Math.floor(body.x + dx), Math.floor(body.y - HEIGHT / 2 + dy))),
  );
}

export { STEP, HALF_WIDTH, HEIGHT, spawn, column, row, move, launch, isHurt };
