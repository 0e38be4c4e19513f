// Step 4: each design, and saving it.

import { button, el } from "levelgraph/dom.js";
import { badgesOf } from "levelgraph/viewer.js";
import { bench } from "workbench/bench.js";
import { agrees } from "workbench/messages.js";
import { hint, refill, section, thumbnail } from "workbench/parts.js";

export function mountKeep(tab) {
  const [gallery, side, typed] = [el("div", { class: "gallery" }), el("aside", { class: "panel" }), new Map()];
  tab.append(gallery, side);

  function card(item) {
    const { name: design, file, isSaved, hasOriginal } = item;
    const { extension } = bench.state.game;
    const usual = file.startsWith("maps/") ? file.slice("maps/".length, file.lastIndexOf(".")) : design;
    const name = el("input", { type: "text", value: typed.get(design) ?? usual, "aria-label": `File name of ${design}`, input: () => typed.set(design, name.value) });
    const edit = async () => (await bench.act("choose", { design }, "Opening")) && (location.hash = "edit");
    const discard = async () => (await agrees(`Discard ${design} and its history? Saved files stay.`, "Discard")) && bench.act("discard", { design }, "Discarding");
    return el("figure", { class: "panel" },
      thumbnail(item, `Edit ${design}`, edit),
      el("figcaption", {}, el("div", { class: "heading" }, el("b", {}, design), badgesOf(bench.levelOf(item)),
        el("span", { class: isSaved ? "completable" : "size" }, isSaved ? `saved as ${file}` : file ? "changed since it was saved" : "not saved yet"))),
      el("form", { class: "row", submit: (event) => (event.preventDefault(), bench.save("save", { design, name: name.value })) },
        name, el("span", { class: "size" }, extension), el("button", { class: "primary", "aria-label": `Save ${design}` }, "Save")),
      el("div", { class: "row" },
        hasOriginal && button("Replace the original…", () => bench.save("replace_original", { design }), { class: "plain" }),
        button("Discard…", discard, { class: "plain" })));
  }

  return () => {
    const { designs, output } = bench.state;
    refill(gallery, designs.length ? designs.toReversed().map(card) : el("p", { class: "empty" }, "Each map that you open in Edit appears here."));
    refill(side,
      section("Your folder", el("code", {}, output),
        hint("Saved maps go to maps/ in it, ready for your editor. All other work is kept there as you go, so you can stop at any time.")),
      section("The game", hint("It has your roles and your jump, for the other commands."), button("Save the game file", () => bench.save("save_game"), { class: "wide" })));
  };
}
