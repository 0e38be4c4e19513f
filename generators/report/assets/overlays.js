// The layers drawn over a level. A unit is a tile, and (0, 0) is the centre of the top left one.

import { drawMarks, drawReach, drawRoles } from "levelgraph/place-overlays.js";

function strokeLine(context, points, colour, width) {
  context.beginPath();
  for (const point of points) context.lineTo(...point);
  Object.assign(context, { strokeStyle: colour, lineWidth: width }).stroke();
}

function drawNode(context, x, y, colour) {
  context.beginPath();
  context.arc(x, y, 0.15, 0, 2 * Math.PI);
  Object.assign(context, { fillStyle: "white", strokeStyle: colour, lineWidth: 0.09 }).fill();
  context.stroke();
}

function drawHead(context, [x, y], [fromX, fromY]) {
  const angle = Math.atan2(fromY - y, fromX - x);
  context.beginPath();
  context.moveTo(x, y);
  for (const turn of [-0.4, 0.4]) context.lineTo(x + 0.42 * Math.cos(angle + turn), y + 0.42 * Math.sin(angle + turn));
  context.fill();
}

function drawArrows(context, { arrows }, colour) {
  for (const [x0, y0, x1, y1, shortcut, bothWays] of arrows) {
    const bend = [(x0 + x1) / 2, Math.min(y0, y1) - Math.min(0.4 + Math.abs(x1 - x0) / 4, 2)];
    Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: 0.08, globalAlpha: shortcut ? 0.25 : 1 });
    context.beginPath();
    context.moveTo(x0, y0);
    context.quadraticCurveTo(...bend, x1, y1);
    context.stroke();
    drawHead(context, [x1, y1], bend);
    if (bothWays) drawHead(context, [x0, y0], bend);
  }
}

function drawPlatforms(context, { platforms }, colour) {
  for (const [first, last, y, covered] of platforms) {
    context.globalAlpha = covered ? 0.3 : 1;
    strokeLine(context, [[first, y], [last, y]], colour, 0.14);
    for (const x of [first, last]) drawNode(context, x, y, colour);
  }
}

function drawClusters(context, { links, items }, colour) {
  for (const [x0, y0, x1, y1] of links) strokeLine(context, [[x0, y0], [x1, y1]], colour, 0.1);
  for (const [x, y] of items) drawNode(context, x, y, colour);
}

function drawPath(context, { path, stuckAt, rows, missed = [] }, colour) {
  const width = Array.from(rows[0]).length;
  context.beginPath();
  path.forEach(([x, y], index) => {
    const wraps = index && Math.abs(x - path[index - 1][0]) > Math.max(width / 2, 1);
    context[wraps ? "moveTo" : "lineTo"](x, y);
  });
  // A pale edge keeps the line clear on dark art.
  Object.assign(context, { strokeStyle: "white", lineWidth: 0.3, globalAlpha: 0.6 }).stroke();
  Object.assign(context, { strokeStyle: colour, lineWidth: 0.17, globalAlpha: 0.9 }).stroke();
  for (const [x, y] of missed) {
    context.beginPath();
    context.arc(x, y, 0.7, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: "#c62f3e" }).stroke();
  }
  if (!stuckAt) return;
  const [x, y] = stuckAt;
  context.globalAlpha = 1;
  for (const pen of [["white", 0.4], ["#c62f3e", 0.22]]) {
    for (const d of [-0.4, 0.4]) strokeLine(context, [[x - 0.4, y - d], [x + 0.4, y + d]], ...pen);
  }
}

function hatch(context, cells, colour, slant) {
  for (const [x, y] of cells) {
    Object.assign(context, { fillStyle: colour, globalAlpha: 0.22 }).fillRect(x - 0.5, y - 0.5, 1, 1);
    context.globalAlpha = 0.8;
    strokeLine(context, [[x - 0.3, y + 0.3 * slant], [x + 0.3, y - 0.3 * slant]], colour, 0.08);
  }
}

/** In drawing order. A level has a layer if it has the data named by `key`. Only one is on at first. */
export const LAYERS = [
  { key: "terrain", title: "Roles", colour: "#5f6a7e", draw: drawRoles },
  { key: "reach", title: "Player’s reach", colour: "#0a9bd8", draw: drawReach },
  { key: "marks", title: "Level graph", colour: "#e4570f", draw: drawMarks },
  { key: "unreachable", title: "Unreachable", colour: "#c62f3e", draw: (c, level, colour) => hatch(c, level.unreachable, colour, 1) },
  { key: "deadEnds", title: "Dead ends", colour: "#9a6a00", draw: (c, level, colour) => hatch(c, level.deadEnds, colour, -1) },
  { key: "arrows", title: "Reach edges", colour: "#e4570f", draw: drawArrows },
  { key: "platforms", title: "Platforms", colour: "#22304a", draw: drawPlatforms },
  { key: "items", title: "Clusters", colour: "#8a2fc2", draw: drawClusters },
  { key: "path", title: "Player’s way", colour: "#17794a", draw: drawPath, isOn: true },
];
