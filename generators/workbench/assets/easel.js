// The viewer, with tools: it takes strokes of the pointer, and draws locks, a selection and wet paint.

import { clamp } from "levelgraph/dom.js";
import { Viewer } from "levelgraph/viewer.js";
import { bench } from "workbench/bench.js";

const INK = { selection: "#5b3fc4", lock: "#f0a400" };

export class Easel extends Viewer {
  locks = [];
  /** Strokes that the server has yet to dress, each with its `cells` and `colour`. */
  wet = new Set();
  /** Called with a stroke's first cell. It gives the `move` and `end` of that stroke, or nothing for a pan. */
  tool = () => null;

  constructor(overlays, tap) {
    super(bench.game, tap);
    for (const { layer, box } of this.toggles) box.checked = overlays.includes(layer.key);
    this.canvas.addEventListener("pointerdown", (event) => this.press(event));
    this.canvas.addEventListener("pointermove", (event) => this.move(event));
    this.canvas.addEventListener("pointerup", () => this.release(true));
    this.canvas.addEventListener("pointercancel", () => this.release(false));
    // The page does not scroll, so the wheel may zoom without a click first.
    this.canvas.addEventListener("wheel", () => this.stage.element.focus({ preventScroll: true }), { passive: true });
    this.canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  }

  /** Show an input or a design. While its name is the same, the view stays where it is. */
  present(item) {
    if (this.item?.level === item.level && this.item.name === item.name) return this.draw();
    const { left, top, scale, isWhole } = this.stage;
    const isSame = this.item?.name === item.name;
    this.item = item;
    this.show(bench.levelOf(item));
    if (isSame) this.stage.place(left, top, isWhole ? 0 : scale);
  }

  holds(x, y) {
    return x >= 0 && y >= 0 && x < this.stage.width && y < this.stage.height;
  }

  cellOf(event) {
    const [x, y] = this.stage.unitOf(this.stage.pixelOf(event));
    return [clamp(x, 0, this.stage.width - 1), clamp(y, 0, this.stage.height - 1)];
  }

  press(event) {
    if (event.shiftKey || !event.isPrimary) return;
    this.stroke = event.button ? { pans: true } : this.tool(this.cellOf(event), this.holds(...this.stage.unitOf(this.stage.pixelOf(event))));
    if (!this.stroke) return;
    event.stopPropagation();
    this.canvas.setPointerCapture(event.pointerId);
    this.draw();
  }

  move(event) {
    if (this.stroke?.pans) return this.stage.pan(event.movementX, event.movementY);
    if (!this.stroke) return;
    this.stroke.move(this.cellOf(event));
    this.draw();
  }

  release(isMeant) {
    const { stroke } = this;
    this.stroke = null;
    stroke?.end?.(isMeant);
    this.draw();
  }

  draw() {
    super.draw();
    if (!this.level) return;
    const [context, pixel] = [this.canvas.getContext("2d"), 1 / this.stage.scale];
    const outline = (box, colour, dashes) => {
      Object.assign(context, { fillStyle: `${colour}18`, strokeStyle: "white", lineWidth: 4 * pixel }).setLineDash([]);
      context.fillRect(...box);
      context.strokeRect(...box);
      Object.assign(context, { strokeStyle: colour, lineWidth: 2.5 * pixel }).setLineDash(dashes);
      context.strokeRect(...box);
    };
    for (const { cells, colour } of this.wet) {
      const shape = new Path2D();
      for (const [x, y] of cells.values()) shape.rect(x, y, 1, 1);
      Object.assign(context, { fillStyle: `${colour}c0` }).fill(shape);
    }
    for (const box of this.locks) {
      outline(box, INK.lock, []);
      drawPadlock(context, box, pixel);
    }
    if (this.selection) outline(this.selection, INK.selection, [7 * pixel, 5 * pixel]);
  }
}

function drawPadlock(context, [x, y], pixel) {
  context.save();
  context.transform(pixel, 0, 0, pixel, x, y);
  Object.assign(context, { fillStyle: INK.lock }).fillRect(0, 0, 18, 18);
  Object.assign(context, { fillStyle: "white", strokeStyle: "white", lineWidth: 1.6 }).fillRect(4, 8, 10, 7);
  context.stroke(new Path2D("M6 8V6a3 3 0 0 1 6 0V8"));
  context.restore();
}
