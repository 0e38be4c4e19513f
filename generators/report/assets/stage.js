// A window onto something larger, panned and zoomed by mouse, touch and keyboard.

import { button, clamp, el } from "levelgraph/dom.js";

const DRAG_PIXELS = 5;
const ZOOM_STEP = 1.4;
const KEY_PANS = { ArrowLeft: [80, 0], ArrowRight: [-80, 0], ArrowUp: [0, 80], ArrowDown: [0, -80] };
const KEY_ZOOMS = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP };

/** The content's corner is at (left, top), and one of its units is `scale` pixels. */
export class Stage {
  constructor(content, { label, largestScale, draw, tap = () => {}, hover = () => {} }) {
    Object.assign(this, { largestScale, draw, tap, hover, pointers: new Map() });
    Object.assign(this, { width: 1, height: 1, left: 0, top: 0, scale: 1 });
    this.element = el("div", {
      class: "stage", tabindex: 0, role: "group", "aria-label": label,
      pointerdown: (event) => this.press(event),
      pointermove: (event) => this.move(event),
      pointerup: (event) => this.release(event),
      pointercancel: (event) => this.pointers.delete(event.pointerId),
      wheel: (event) => this.wheel(event),
      keydown: (event) => this.key(event),
    }, content);
    this.buttons = el("div", { class: "zoom" },
      button("−", () => this.zoom(1 / ZOOM_STEP), { "aria-label": "Zoom out" }),
      button("+", () => this.zoom(ZOOM_STEP), { "aria-label": "Zoom in" }),
      button("Fit", () => this.place(0, 0, 0)));
    new ResizeObserver(() => this.place(this.left, this.top, this.isWhole ? 0 : this.scale)).observe(this.element);
  }

  /** Move as near to this view as the content's edges allow. What is smaller than the stage is centred. */
  place(left, top, scale) {
    const { clientWidth, clientHeight } = this.element;
    if (!clientWidth) return;
    const whole = Math.min(clientWidth / this.width, clientHeight / this.height, this.largestScale);
    const settled = (start, spare) => (spare > 0 ? spare / 2 : clamp(start, spare, 0));
    this.scale = clamp(scale, whole, this.largestScale);
    this.isWhole = this.scale === whole;
    this.left = settled(left, clientWidth - this.width * this.scale);
    this.top = settled(top, clientHeight - this.height * this.scale);
    this.draw(this);
  }

  pan(dx, dy) {
    this.place(this.left + dx, this.top + dy, this.scale);
  }

  zoom(factor, [x, y] = [this.element.clientWidth / 2, this.element.clientHeight / 2]) {
    factor = Math.min(factor, this.largestScale / this.scale);
    this.place(x - (x - this.left) * factor, y - (y - this.top) * factor, this.scale * factor);
  }

  pixelOf(event) {
    const frame = this.element.getBoundingClientRect();
    return [event.clientX - frame.left, event.clientY - frame.top];
  }

  unitOf([x, y]) {
    return [Math.floor((x - this.left) / this.scale), Math.floor((y - this.top) / this.scale)];
  }

  press(event) {
    if (event.button) return;
    this.element.setPointerCapture(event.pointerId);
    this.travelled = this.pointers.size ? Infinity : 0;
    this.pointers.set(event.pointerId, this.pixelOf(event));
  }

  move(event) {
    const [now, before] = [this.pixelOf(event), this.pointers.get(event.pointerId)];
    if (!before) return this.hover(...this.unitOf(now));
    const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    const other = [...this.pointers.values()].find((point) => point !== before);
    this.pointers.set(event.pointerId, now);
    this.travelled += apart(now, before);
    if (other) this.zoom(apart(now, other) / (apart(before, other) || 1), other);
    else this.pan(now[0] - before[0], now[1] - before[1]);
  }

  release(event) {
    if (this.pointers.delete(event.pointerId) && this.travelled < DRAG_PIXELS) {
      this.tap(...this.unitOf(this.pixelOf(event)));
    }
  }

  /** Until the stage is clicked, the wheel scrolls the page. */
  wheel(event) {
    const sideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (sideways) this.pan(-event.deltaX, 0);
    else if (event.ctrlKey || document.activeElement === this.element) {
      this.zoom(ZOOM_STEP ** clamp(-event.deltaY / 100, -1, 1), this.pixelOf(event));
    } else return;
    event.preventDefault();
  }

  key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in KEY_PANS) this.pan(...KEY_PANS[event.key]);
    else if (event.key in KEY_ZOOMS) this.zoom(KEY_ZOOMS[event.key]);
    else return;
    event.preventDefault();
  }
}
