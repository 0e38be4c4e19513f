// The layers drawn over a place. A unit is a cell, and (0, 0) is the centre of the top left one.

import { el } from "levelgraph/dom.js";

const TERRAINS = {
  "#": ["solid", "#3d4d70"], "%": ["breakable", "#b0602c"], "=": ["one-way", "#00a3a3"],
  H: ["climbable", "#f0b400"], "^": ["deadly", "#f02020"], "@": ["void", "#000000"],
};
const SPOTS = {
  start: ["S", "#15913b"], goal: ["G", "#c9187f"], key: ["K", "#b88400"],
  lock: ["L", "#5b4636"], enemy: ["E", "#cf2b2b"], collectible: ["", "#8a2fc2"],
};
const MARK_UNITS = 16;

/** Tint the cells of rows of letters, in one shape for each colour so that no seams show. */
function tint(context, rows, colourOf, alpha) {
  const shapes = new Map();
  rows.forEach((row, y) => {
    for (const { 0: run, index } of row.matchAll(/(.)\1*/g)) {
      const colour = colourOf(run[0]);
      if (colour && !shapes.has(colour)) shapes.set(colour, new Path2D());
      shapes.get(colour)?.rect(index - 0.5, y - 0.5, run.length, 1);
    }
  });
  for (const [colour, shape] of shapes) Object.assign(context, { fillStyle: colour, globalAlpha: alpha }).fill(shape);
  context.globalAlpha = 1;
}

function write(context, words, x, y, size, colour) {
  context.save();
  context.translate(x, y);
  context.scale(size / 20, size / 20);
  Object.assign(context, { font: "bold 20px sans-serif", textAlign: "center", textBaseline: "middle", fillStyle: colour });
  context.fillText(words, 0, 1);
  context.restore();
}

export function drawRoles(context, { terrain, spots }) {
  tint(context, terrain, () => "white", 0.35);
  tint(context, terrain, (letter) => TERRAINS[letter]?.[1], 0.6);
  for (const { role, foot: [x, y] } of spots.toReversed()) {
    const [letter, colour] = SPOTS[role];
    context.beginPath();
    context.arc(x, y, letter ? 0.48 : 0.25, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: colour, strokeStyle: "white", lineWidth: 0.08 }).fill();
    context.stroke();
    write(context, letter, x, y, 0.65, "white");
  }
}

/** Footholds in reach are stronger than the air that a jump or a fall passes. */
export function drawReach(context, { reach }, colour) {
  tint(context, reach, (letter) => letter === "a" && colour, 0.16);
  tint(context, reach, (letter) => letter === "s" && colour, 0.4);
}

/** The marks of `levelgraph graph`: a kind, a colour, a size, and then x and y in turn. */
export function drawMarks(context, { marks }) {
  context.translate(-0.5, -0.5);
  context.scale(1 / MARK_UNITS, 1 / MARK_UNITS);
  for (const [kind, colour, size, points, words] of marks) {
    Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: size }).beginPath();
    if (kind === "text") write(context, words, ...points, size, colour);
    else if (kind === "disc") context.arc(...points, size, 0, 2 * Math.PI);
    else for (let at = 0; at < points.length; at += 2) context.lineTo(points[at], points[at + 1]);
    context[kind === "line" ? "stroke" : "fill"]();
  }
}

export function roleAt({ terrain, spots }, x, y) {
  const spot = spots.find(({ cells }) => cells.some(([u, v]) => u === x && v === y));
  if (spot) return spot.name.length > 1 ? `${spot.role} (${spot.name})` : spot.role;
  return terrain[y]?.[x] && (TERRAINS[terrain[y][x]]?.[0] ?? "empty");
}

export const ROLE_COLOURS = Object.fromEntries([
  ...Object.values(TERRAINS), ...Object.entries(SPOTS).map(([role, [, colour]]) => [role, colour]),
]);

export function rolesKey() {
  return el("p", { class: "keys" }, Object.entries(ROLE_COLOURS).map(([name, colour]) => el("span", {}, el("i", { style: `background:${colour}` }), name)));
}
