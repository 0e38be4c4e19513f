// The keyboard and the touch buttons, as five controls: left, right, up, down and jump.

const CONTROLS = {
  ArrowLeft: "left", KeyA: "left", ArrowRight: "right", KeyD: "right",
  ArrowUp: "up", KeyW: "up", ArrowDown: "down", KeyS: "down", Space: "jump",
};
const REPEAT_MILLISECONDS = 130; // A keyboard's own rate would spend turns faster than they can be seen.

export class Input {
  held = new Map(); // From a key or a finger to its control.
  presses = [];
  pressedAt = 0;

  // Keys count only while the focus is in `root`, so the rest of the page keeps its own.
  constructor(root, { repeats, onRestart }) {
    root.addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (event.code === "KeyR" && !event.repeat) onRestart();
      const control = CONTROLS[event.code];
      if (!control || (control === "jump" && event.target.matches("button"))) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.repeat && !(repeats && event.timeStamp - this.pressedAt > REPEAT_MILLISECONDS)) return;
      this.pressedAt = event.timeStamp;
      this.press(event.code, control);
    });
    root.addEventListener("keyup", (event) => this.held.delete(event.code));
    root.addEventListener("focusout", () => this.clear());
  }

  attach(button, control) {
    button.addEventListener("pointerdown", (event) => {
      event.preventDefault();
      this.press(event.pointerId, control);
    });
    for (const type of ["pointerup", "pointercancel", "pointerleave"]) {
      button.addEventListener(type, (event) => this.held.delete(event.pointerId));
    }
    button.addEventListener("contextmenu", (event) => event.preventDefault());
  }

  press(source, control) {
    this.held.set(source, control);
    this.presses.push(control);
  }

  clear() {
    this.held.clear();
    this.presses = [];
  }

  // The controls that are held. A tap that came and went since the last reading counts once.
  readKeys() {
    const keys = { left: false, right: false, up: false, down: false, jump: false };
    for (const control of [...this.held.values(), ...this.presses.splice(0)]) keys[control] = true;
    return keys;
  }

  readPress() {
    return this.presses.shift();
  }
}
