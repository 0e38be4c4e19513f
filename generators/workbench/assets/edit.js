// Step 3: one design on the easel, and the tools that change it.

import { button, el } from "levelgraph/dom.js";
import { bench } from "workbench/bench.js";
import { Easel } from "workbench/easel.js";
import { field, hint, menu, refill, section, strip, weightList } from "workbench/parts.js";
import { colourOf, painting, placing, selecting } from "workbench/tools.js";

const TOOLS = {
  Select: "Drag a box to reroll or lock it. Click a part to see its rule.",
  Paint: "Draw terrain, and it is dressed in your art.",
  Start: "Click where the player should start.",
  Goal: "Click where the goal should be.",
};
const AMOUNTS = { "0.2": "a fifth", "0.4": "two fifths", "0.6": "most" };
const LIKELIER = { by: 4, most: 256 };

const act = (action, values, doing) => bench.act(action, { design: bench.design.name, ...values }, doing);
const touch = ([x, y, width, height], [left, top, across, down]) => x < left + across && left < x + width && y < top + down && top < y + height;

function partCard({ key, words, rule, chance, picture }) {
  const factor = bench.state.weights.find((weight) => weight.key === key)?.factor ?? 1;
  const weigh = (value) => () => bench.act("weigh", { key, words, factor: value }, "Steering");
  return section("This part",
    el("div", { class: "part" }, el("img", { src: picture, alt: "" }), el("b", {}, words), hint(`${rule}. It was ${chance}.`)),
    el("div", { class: "row" },
      button("Ban", weigh(0), { disabled: !factor }),
      button("Likelier", weigh(Math.max(factor, 1) * LIKELIER.by), { disabled: factor >= LIKELIER.most })));
}

export function mountEdit(tab) {
  const chosen = { tool: "Select", terrain: "solid", size: "1", amount: "0.4", part: null };
  const easel = new Easel(["path"]);
  const [side, designs] = [el("aside", { class: "panel" }), el("div", { class: "strip" })];
  const parts = [el("div", { class: "work" }, easel.element, designs), side];
  const nothing = el("p", { class: "empty" }, "Choose a map to edit: a new one under ", el("a", { href: "#generate" }, "Generate"),
    ", or one of your own under ", el("a", { href: "#check" }, "Check the game"), ".");
  tab.append(nothing, ...parts);

  const choose = (values) => (Object.assign(chosen, values), refresh());
  const whole = () => [0, 0, easel.stage.width, easel.stage.height];
  const reroll = () => act("reroll", { box: hasBox() ? easel.selection : whole() }, "Rerolling");
  const hasBox = () => Boolean(easel.selection) && easel.selection[2] * easel.selection[3] > 1;
  const lock = () => hasBox() && act("lock", { box: easel.selection }, "Locking").then(() => select(null));

  async function select(box) {
    easel.selection = box;
    choose({ part: null });
    if (!box || hasBox()) return;
    const done = await act("explain", { cell: box.slice(0, 2) });
    if (done && easel.selection === box) choose({ part: done.answer ?? "none" });
  }

  easel.tool = (...start) => {
    const { tool, terrain, size } = chosen;
    if (tool === "Select") return selecting(easel, select)(...start);
    if (tool === "Paint") return painting(easel, terrain, Number(size), (cells) => act("paint", { terrain, cells }, "Dressing"))(...start);
    return placing(easel, (cell) => act("move", { role: tool.toLowerCase(), cell }, "Moving"))(...start);
  };

  addEventListener("keydown", (event) => {
    if (tab.hidden || !bench.design || event.altKey || event.target.closest("input, select") || document.querySelector("dialog")) return;
    const [undo, redo] = ["undo", "redo"].map((action) => () => act(action, {}, "Going back and forth"));
    const keys = event.ctrlKey || event.metaKey
      ? { z: event.shiftKey ? redo : undo, y: redo }
      : { r: () => event.repeat || reroll(), l: lock, escape: () => select(null) };
    const job = keys[event.key.toLowerCase()];
    if (job) (event.preventDefault(), job());
  });

  function selectControls({ locks }) {
    const box = easel.selection;
    return el("div", { class: "row" },
      button(hasBox() ? "Reroll the box" : locks.length ? "Reroll the rest" : "Reroll all", reroll, { class: "primary", title: "R" }),
      box && locks.some((each) => touch(each, box)) && button("Unlock", () => act("unlock", { box }, "Unlocking")),
      button("Lock", lock, { disabled: !hasBox(), title: "L" }));
  }

  function paintControls() {
    const brushes = bench.state.game.terrains.map((terrain) => el("button", {
      type: "button", "aria-label": terrain, "aria-pressed": String(terrain === chosen.terrain), click: () => choose({ terrain }),
    }, el("i", { class: "swatch", style: `background:${colourOf(terrain)}` }), terrain));
    return [el("div", { class: "brushes" }, brushes), field("Brush", menu({ 1: "1 × 1", 2: "2 × 2", 3: "3 × 3" }, chosen.size, (size) => choose({ size })))];
  }

  function refresh() {
    const { design, state } = bench;
    nothing.hidden = Boolean(design);
    for (const part of parts) part.hidden = !design;
    if (!design) return;
    if (easel.item?.name !== design.name) easel.selection = chosen.part = null;
    easel.locks = design.locks;
    easel.present(design);
    const tools = Object.keys(TOOLS).filter((tool, at) => at < 2 || state.game.ends.includes(tool.toLowerCase()));
    const history = (action, words) => button(words, () => act(action, {}, "Going back and forth"),
      { disabled: !design[action], title: design[action] && `${words}: ${design[action]}`, "aria-label": words });
    const vary = async () => (await act("vary", { amount: Number(chosen.amount) }, "Generating")) && (location.hash = "generate");
    refill(designs, strip(state.designs, design.name, ({ name }) => act("choose", { design: name }, "Opening")));
    refill(side,
      el("section", {}, el("div", { class: "row" }, history("undo", "Undo"), history("redo", "Redo"),
        easel.level.stuckAt && !easel.level.problem && button("Mend", () => act("mend", {}, "Mending"), { title: "Redraw where the player is stuck" }))),
      el("section", {},
        el("div", { class: "tools" }, tools.map((tool) => button(tool, () => ((chosen.tool = tool), select(null)),
          { "aria-label": tool, "aria-pressed": String(tool === chosen.tool) }))),
        hint(TOOLS[chosen.tool]),
        chosen.tool === "Select" && selectControls(design), chosen.tool === "Paint" && paintControls()),
      chosen.part && (chosen.part === "none" ? section("This part", hint("No rule explains this cell.")) : partCard(chosen.part)),
      weightList(),
      section("More like this",
        design.locks.length ? hint("Variations keep what is locked.") : field("Change", menu(AMOUNTS, chosen.amount, (amount) => choose({ amount }))),
        button("Variations", vary, { class: "wide" })),
      el("section", {}, hint("To pan, drag with Shift or the right button. Scroll to zoom.")));
  }

  return refresh;
}
