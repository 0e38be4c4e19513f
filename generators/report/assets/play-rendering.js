// Draws a game on a canvas, through a camera that follows the player.

const CHUNK = 16; // Scenery is drawn once, in squares of this many tiles.
const VIEW = { columns: 16, rows: 16, largestTile: 36, smallestTile: 12, windowShare: 0.62 };
const CAMERA = { leadRight: 3.5, leadUp: 1.5, seconds: 0.14 };
const COLOURS = { body: "#5b3fc4", outline: "#22304a", light: "#ffffff", goal: "#17794a" };

class Camera {
  constructor(canvas, rules, width, height, lead) {
    Object.assign(this, { canvas, rules, width, height, lead, ctx: canvas.getContext("2d") });
  }

  // Tiles are a whole number of device pixels, so that no seams show.
  fit() {
    const [room, ratio] = [this.canvas.parentElement.clientWidth, devicePixelRatio];
    const layout = [room, innerHeight, ratio].join();
    if (layout === this.layout) return;
    const rows = Math.min(this.height, this.mostRows ?? VIEW.rows);
    const columns = this.rules.wraps ? this.width : Math.min(this.width, VIEW.columns);
    const tile = Math.min(VIEW.largestTile, room / columns, (innerHeight * VIEW.windowShare) / rows);
    this.size = Math.floor(Math.max(tile, VIEW.smallestTile) * ratio);
    this.canvas.width = Math.min(this.width * this.size, Math.floor(room * ratio));
    this.canvas.height = rows * this.size;
    this.canvas.style.width = `${this.canvas.width / ratio}px`;
    Object.assign(this, { layout, chunks: new Map(), camera: null });
  }

  follow(player, seconds) {
    const [columns, rows] = [this.canvas.width / this.size, this.canvas.height / this.size];
    const within = (value, most) => Math.max(0, Math.min(value, most));
    const { lead } = this;
    const x = within(player.x + 0.5 + lead.x - columns / 2, this.width - columns);
    const y = within(player.y + 0.5 + lead.y - rows / 2, this.height - rows);
    const camera = (this.camera ??= { x, y });
    const share = 1 - Math.exp(-seconds / CAMERA.seconds);
    camera.x += (x - camera.x) * share;
    camera.y += (y - camera.y) * share;
    return { left: camera.x, top: camera.y, right: camera.x + columns, bottom: camera.y + rows };
  }

  drawPlayer({ x, y, facing, stride, fading, tall = 1 }) {
    const { ctx, size } = this;
    const box = (colour, ...shape) => {
      ctx.fillStyle = colour;
      ctx.beginPath();
      ctx.roundRect(...shape);
      ctx.fill();
    };
    ctx.save();
    ctx.translate((x + 0.5) * size, (y + 1 - tall / 2) * size);
    ctx.scale(facing * size, tall * size);
    if (fading) {
      ctx.globalAlpha = fading;
      ctx.translate(0, -Math.sin(fading * Math.PI));
      ctx.rotate((1 - fading) * 2 * Math.PI);
    }
    for (const side of [-1, 1]) box(COLOURS.outline, side * (0.16 + stride * 0.12) - 0.12, 0.32, 0.26, 0.18, 0.07);
    box(COLOURS.light, -0.38, -0.42, 0.76, 0.82, 0.28);
    box(COLOURS.body, -0.34, -0.38, 0.68, 0.74, 0.25);
    for (const eye of [-0.1, 0.12]) {
      box(COLOURS.light, eye, -0.2, 0.18, 0.26, 0.09);
      box(COLOURS.outline, eye + 0.07, -0.13, 0.1, 0.14, 0.05);
    }
    ctx.restore();
  }
}

export class Renderer extends Camera {
  constructor(canvas, game, rules, drawTile) {
    const lead = rules.vertical ? { x: 0, y: -CAMERA.leadUp } : { x: CAMERA.leadRight, y: 0 };
    super(canvas, rules, game.scenery[0].length, game.scenery.length, lead);
    Object.assign(this, { game, drawTile, rows: game.scenery.map((row) => row.join("")) });
  }

  chunk(left, top) {
    const key = `${left},${top}`;
    if (!this.chunks.has(key)) {
      const canvas = document.createElement("canvas");
      canvas.width = canvas.height = CHUNK * this.size;
      const ctx = canvas.getContext("2d");
      ctx.translate(-left * this.size, -top * this.size);
      this.game.scenery.slice(top, top + CHUNK).forEach((row, dy) =>
        row.slice(left, left + CHUNK).forEach((char, dx) => {
          for (const layer of new Set([this.rules.background, char])) {
            this.drawTile(ctx, layer, left + dx, top + dy, this.size, this.rows);
          }
        }),
      );
      this.chunks.set(key, canvas);
    }
    return this.chunks.get(key);
  }

  draw({ sprites, player }, seconds) {
    this.fit();
    const { ctx, size } = this;
    const { left, top, right, bottom } = this.follow(player, seconds);
    ctx.resetTransform();
    ctx.clearRect(0, 0, this.canvas.width, this.canvas.height);
    ctx.translate(-Math.round(left * size), -Math.round(top * size));
    for (let y = Math.floor(top / CHUNK) * CHUNK; y < bottom; y += CHUNK) {
      for (let x = Math.floor(left / CHUNK) * CHUNK; x < right; x += CHUNK) {
        ctx.drawImage(this.chunk(x, y), x * size, y * size);
      }
    }
    if (this.game.finish) this.drawFinish(this.game.finish);
    for (const sprite of sprites) {
      if (sprite.x > left - 1 && sprite.x < right && sprite.y > top - 1 && sprite.y < bottom) this.drawSprite(sprite);
    }
    for (const shift of this.rules.wraps ? [-this.width, 0, this.width] : [0]) {
      // Above the top row, the player's feet stay in view.
      this.drawPlayer({ ...player, x: player.x + shift, y: Math.max(player.y, -0.6) });
    }
  }

  drawSprite({ char, x, y, dim }) {
    const { ctx, size } = this;
    ctx.save();
    ctx.translate(Math.round(x * size), Math.round(y * size));
    ctx.globalAlpha = dim ? 0.4 : 1;
    ctx.fillStyle = COLOURS.goal;
    if (char === undefined) ctx.fillRect(0, 0, size, size);
    else this.drawTile(ctx, char, 0, 0, size, null);
    ctx.restore();
  }

  // A chequered band over the last column or the top row.
  drawFinish({ x = 0, y }) {
    const { ctx } = this;
    const half = this.size / 2;
    const [columns, rows] = y === undefined ? [2, 2 * this.height] : [2 * this.width, 2];
    ctx.globalAlpha = 0.45;
    for (let column = 0; column < columns; column++) {
      for (let row = 0; row < rows; row++) {
        ctx.fillStyle = (column + row) % 2 ? COLOURS.outline : COLOURS.light;
        ctx.fillRect((2 * x + column) * half, row * half, half, half);
      }
    }
    ctx.globalAlpha = 1;
  }
}

export class PlaceRenderer extends Camera {
  mostRows = 24;

  constructor(canvas, picture, rules) {
    super(canvas, rules, picture.width, picture.height, { x: 0, y: 0 });
    this.picture = picture;
  }

  draw({ gone, holes, wanted, player }, seconds) {
    this.fit();
    const { ctx, size } = this;
    const view = this.follow(player, seconds);
    const [left, top] = [-Math.round(view.left * size), -Math.round(view.top * size)];
    ctx.resetTransform();
    ctx.clearRect(0, 0, this.canvas.width, this.canvas.height);
    this.picture.erase(gone);
    this.picture.draw(ctx, left, top, size);
    ctx.translate(left, top);
    const tint = (cells, colour) => {
      ctx.fillStyle = colour;
      for (const [x, y] of cells) ctx.fillRect(x * size, y * size, size, size);
    };
    tint(holes, `${COLOURS.outline}d0`);
    tint(wanted.tinted, `${COLOURS.goal}55`);
    this.drawPlayer(player);
    if (wanted.nearest) this.pointTo(wanted.nearest, view);
  }

  // An arrowhead at the edge of the view, toward a goal that is out of sight.
  pointTo([x, y], { left, top, right, bottom }) {
    if (x + 1 > left && x < right && y + 1 > top && y < bottom) return;
    const { ctx, size } = this;
    const [u, v] = [Math.max(left + 0.7, Math.min(x + 0.5, right - 0.7)), Math.max(top + 0.7, Math.min(y + 0.5, bottom - 0.7))];
    ctx.translate(u * size, v * size);
    ctx.rotate(Math.atan2(y + 0.5 - v, x + 0.5 - u));
    ctx.beginPath();
    for (const [dx, dy] of [[0.45, 0], [-0.3, 0.35], [-0.3, -0.35]]) ctx.lineTo(dx * size, dy * size);
    ctx.closePath();
    Object.assign(ctx, { fillStyle: COLOURS.goal, strokeStyle: COLOURS.light, lineWidth: size / 12 }).fill();
    ctx.stroke();
  }
}
