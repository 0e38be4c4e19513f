// The Prior graph tab: each of its charts goes on a stage.

import { Stage } from "levelgraph/stage.js";

const READABLE_SCALE = 0.9;

export function mountPriors(tab) {
  for (const panel of tab.querySelectorAll(".chart")) {
    const picture = panel.querySelector("svg");
    const { width, height } = picture.viewBox.baseVal;
    const stage = new Stage(picture, {
      label: "The prior graph. Arrow keys pan, and + and − zoom.",
      largestScale: 5,
      draw: ({ left, top, scale }) => (picture.style.transform = `translate(${left}px, ${top}px) scale(${scale})`),
    });
    panel.querySelector(".bar").append(stage.buttons);
    panel.append(stage.element);
    stage.element.style.setProperty("--natural", `${height * READABLE_SCALE}px`);
    // Start in the middle, large enough to make out the tiles.
    const { clientWidth, clientHeight } = stage.element;
    const [left, top] = [clientWidth - width * READABLE_SCALE, clientHeight - height * READABLE_SCALE];
    Object.assign(stage, { width, height }).place(left / 2, top / 2, READABLE_SCALE);
  }
}
