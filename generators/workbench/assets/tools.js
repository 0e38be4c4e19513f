// What a stroke of the pointer does. Each tool takes its first cell, and gives its `move` and `end`.

import { ROLE_COLOURS } from "levelgraph/place-overlays.js";

const AIR = "#ffffff";

export function colourOf(terrain) {
  return ROLE_COLOURS[terrain] ?? AIR;
}

/** `chosen` hears of the box, or of null for a click beside the map. */
export function selecting(easel, chosen) {
  return ([left, top], isInside) => {
    const move = ([x, y]) => (easel.selection = [Math.min(x, left), Math.min(y, top), Math.abs(x - left) + 1, Math.abs(y - top) + 1]);
    move([left, top]);
    return { move, end: (isMeant) => chosen(isMeant && (isInside || easel.selection[2] * easel.selection[3] > 1) ? easel.selection : null) };
  };
}

/** The stroke stays in view as flat colour until `painted` has had it dressed. */
export function painting(easel, terrain, size, painted) {
  return (first, isInside) => {
    if (!isInside) return null;
    const stroke = { cells: new Map(), colour: colourOf(terrain) };
    let last = first;
    const dab = (middleX, middleY) => {
      for (let at = 0; at < size * size; at++) {
        const cell = [middleX + (at % size) - (size >> 1), middleY + Math.floor(at / size) - (size >> 1)];
        if (easel.holds(...cell)) stroke.cells.set(String(cell), cell);
      }
    };
    const move = (cell) => {
      const steps = Math.max(Math.abs(cell[0] - last[0]), Math.abs(cell[1] - last[1]), 1);
      for (let step = 0; step <= steps; step++) dab(...last.map((from, axis) => Math.round(from + ((cell[axis] - from) * step) / steps)));
      last = cell;
    };
    const end = async (isMeant) => {
      if (isMeant) await painted([...stroke.cells.values()]);
      easel.wet.delete(stroke);
      easel.draw();
    };
    easel.wet.add(stroke);
    move(first);
    return { move, end };
  };
}

export function placing(easel, placed) {
  return (first, isInside) => {
    if (!isInside) return null;
    const move = (cell) => (easel.selection = [...cell, 1, 1]);
    const end = (isMeant) => {
      if (isMeant) placed(easel.selection.slice(0, 2));
      easel.selection = null;
    };
    move(first);
    return { move, end };
  };
}
