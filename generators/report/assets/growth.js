// A place's level graph in the middle of its derivation, over the faint map that it becomes.

import { clamp } from "levelgraph/dom.js";
import { ROLE_COLOURS } from "levelgraph/place-overlays.js";

const COLOURS = { ink: "#22304a", rule: "#5b3fc4", route: "#17794a", lock: "#b8860b", way: "#5f6a7e", area: "#b9c8e4", newArea: "#ffd27a" };
const [LEADING, LETTERS_A_LINE, DOT] = [13, 18, 7];

function linesOf(words) {
  return words.match(new RegExp(`\\S.{0,${LETTERS_A_LINE - 1}}(?=\\s|$)|\\S+`, "g")) ?? [];
}

function drawTag(context, words, [x, y], { filling, ink, outline }, room) {
  const lines = linesOf(words);
  const [width, height] = [Math.max(...lines.map((line) => context.measureText(line).width)) + 14, lines.length * LEADING + 8];
  [x, y] = [clamp(x, width / 2, room[0] - width / 2), clamp(y, height / 2, room[1] - height / 2)];
  context.beginPath();
  context.roundRect(x - width / 2, y - height / 2, width, height, 8);
  Object.assign(context, { fillStyle: filling, strokeStyle: outline, lineWidth: 1.5 }).fill();
  context.stroke();
  context.fillStyle = ink;
  lines.forEach((line, at) => context.fillText(line, x, y + 0.5 + (at - (lines.length - 1) / 2) * LEADING));
}

/** A dot for each thing that an area holds, in the colours of the Roles overlay. */
function drawArea(context, holds, [x, y]) {
  (holds.length ? holds : [""]).forEach((role, at, all) => {
    const middle = x + (at - (all.length - 1) / 2) * 2 * DOT;
    context.beginPath();
    context.arc(middle, y, role ? DOT : DOT - 3, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: ROLE_COLOURS[role] ?? COLOURS.ink, strokeStyle: "white", lineWidth: 1.5 }).fill();
    context.stroke();
    Object.assign(context, { fillStyle: "white" }).fillText(role.charAt(0).toUpperCase(), middle, y + 0.5);
  });
}

function drawWay(context, from, to, { isRoute, isLocked }) {
  context.beginPath();
  for (const point of [from, to]) context.lineTo(...point);
  context.setLineDash(isLocked ? [7, 4] : []);
  Object.assign(context, { strokeStyle: COLOURS[isLocked ? "lock" : isRoute ? "route" : "way"], lineWidth: isRoute ? 3 : 1.5 }).stroke();
  context.setLineDash([]);
}

/** The graph after a step. The context's unit is a cell. */
export function drawGrowth(context, { width, height, scale }, { nodes, edges, parts }, step) {
  Object.assign(context, { fillStyle: "#ffffffdd" }).fillRect(0, 0, width, height);
  for (const part of parts.filter((each) => each.step <= step)) {
    context.beginPath();
    for (const cell of part.cells) context.rect(...cell, 1, 1);
    // The filling hides all of the stroke but the outline.
    Object.assign(context, { strokeStyle: "white", lineWidth: 3 / scale }).stroke();
    Object.assign(context, { fillStyle: part.step === step ? COLOURS.newArea : COLOURS.area }).fill();
  }
  // Lines and words keep their size at any zoom.
  context.scale(1 / scale, 1 / scale);
  Object.assign(context, { font: "600 11px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  const isThere = ({ born, gone = Infinity }) => born <= step && step < gone;
  const pointOf = ({ at }) => at.map((cells) => cells * scale);
  for (const edge of edges) {
    const ends = edge.ends.map((node) => nodes[node]);
    if (ends.every(isThere)) drawWay(context, ...ends.map(pointOf), edge);
  }
  const [shown, room] = [nodes.filter(isThere), [width * scale, height * scale]];
  for (const node of shown.filter(({ gone }) => gone === undefined)) {
    if (node.holds) drawArea(context, node.holds, pointOf(node));
    else drawTag(context, node.label, pointOf(node), { filling: "white", ink: COLOURS.way, outline: COLOURS.way }, room);
  }
  // The one that is rewritten next is drawn last, and filled.
  for (const node of shown.filter(({ gone }) => gone !== undefined).sort((one, other) => other.gone - one.gone)) {
    const [filling, ink] = node.gone === step + 1 ? [COLOURS.rule, "white"] : ["#ebe6fb", COLOURS.rule];
    drawTag(context, node.label, pointOf(node), { filling, ink, outline: COLOURS.rule }, room);
  }
}
