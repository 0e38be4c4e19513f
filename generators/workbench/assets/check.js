// Step 1: the inputs under the game's roles, and the controls that correct those.

import { button, el } from "levelgraph/dom.js";
import { ROLE_COLOURS } from "levelgraph/place-overlays.js";
import { bench } from "workbench/bench.js";
import { Easel } from "workbench/easel.js";
import { field, hint, menu, refill, section, strip } from "workbench/parts.js";

const MENUS = { view: ["Seen from", { side: "the side", top: "the top" }], need: ["To win, reach", { any: "any goal", all: "every goal" }] };
const SIZES = { jump_height: ["Jump height", 0], jump_distance: ["Jump distance", 0], player_height: ["Player’s height", 1] };

function playerFields() {
  const set = (key, value) => bench.act("set_player", { player: { [key]: value } }, "Playing your maps");
  return Object.entries(bench.state.game.player).map(([key, value]) => {
    if (key in MENUS) return field(MENUS[key][0], menu(MENUS[key][1], value, (chosen) => set(key, chosen)));
    const [words, min] = SIZES[key];
    return field(words, el("input", { type: "number", min, value, change: ({ target }) => set(key, target.valueAsNumber) }));
  });
}

export function mountCheck(tab) {
  let [name, cell, picked] = [bench.state.inputs[0].name, null, []];
  const easel = new Easel(["terrain", "reach", "path"], (x, y) => pick(easel.holds(x, y) ? { x, y } : null));
  const [side, maps] = [el("aside", { class: "panel" }), el("div", { class: "strip" })];
  easel.stage.buttons.after(button("Edit a copy", () => bench.edit({ input: name })));
  tab.append(el("div", { class: "work" }, easel.element, maps), side);

  async function pick(at) {
    cell = at;
    easel.selection = at && [at.x, at.y, 1, 1];
    picked = (at && (await bench.act("pick", { input: name, ...at }))?.answer) ?? [];
    easel.lit = [];
    refresh();
    if (at) side.scrollTop = 0;
  }

  function row({ words, selector, roles }) {
    const own = roles.length === 1 ? roles[0].join(" + ") : "mixed";
    const options = { "": "no role", ...Object.fromEntries([...bench.state.game.roles, own].filter(Boolean).map((role) => [role, role])) };
    const choice = menu(options, own, async (role) => {
      await bench.act("set_role", { selector, role: role || null }, "Playing your maps");
      if (cell) pick(cell);
    });
    choice.setAttribute("aria-label", `Role of ${words}`);
    const light = async () => easel.light((await bench.act("find", { input: name, selector }))?.answer ?? []);
    return el("div", { class: "field" },
      el("i", { class: "swatch", style: `background:${ROLE_COLOURS[own] ?? "transparent"}` }),
      button(words, light, { class: "plain", title: "Show where it is" }), choice);
  }

  function refresh() {
    const { inputs, game, isCorrected } = bench.state;
    const won = inputs.filter((input) => bench.levelOf(input).verdict === "completable").length;
    easel.present(inputs.find((input) => input.name === name));
    refill(maps, strip(inputs, name, (input) => ((name = input.name), pick(null))));
    refill(side,
      el("section", { class: "score" },
        el("h2", { class: won === inputs.length ? "completable" : "stuck" }, `The player wins ${won} of ${inputs.length} maps`),
        el("div", { class: "row" },
          button("Undo", async () => (await bench.act("undo_correction", {}, "Playing your maps"), pick(cell)), { disabled: !isCorrected }),
          button("Save the game file", () => bench.save("save_game")))),
      section(cell ? `At ${cell.x}, ${cell.y}` : "Tiles and objects",
        cell && picked.length ? picked.map(row) : hint(cell ? "Nothing is here." : "Click one in the map to change its role.")),
      Object.keys(game.player).length > 0 && section("Player", playerFields()),
      Object.entries(game.groups).map(([title, rows]) => section(title, rows.map(row))),
      bench.remarks.length > 0 && section("Notes", bench.remarks.map(hint)));
  }

  return refresh;
}
