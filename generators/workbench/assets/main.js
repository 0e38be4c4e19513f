// Shows the step that the address names. A step is built when it is first shown.

import { markCurrent } from "levelgraph/dom.js";
import { bench } from "workbench/bench.js";
import { mountCheck } from "workbench/check.js";
import { mountEdit } from "workbench/edit.js";
import { mountGenerate } from "workbench/generate.js";
import { mountKeep } from "workbench/keep.js";
import { say } from "workbench/messages.js";

const MOUNTS = { check: mountCheck, generate: mountGenerate, edit: mountEdit, keep: mountKeep };
const WARMING = "Warming up: a minute on the first run";
const refreshes = new Map();

function route() {
  const tabs = [...document.querySelectorAll(".tab")];
  const tab = tabs.find(({ id }) => `#${id}` === location.hash) ?? tabs[0];
  for (const each of tabs) each.hidden = each !== tab;
  markCurrent(document.querySelectorAll(".tabs a"), document.querySelector(`.tabs a[href="#${tab.id}"]`));
  if (!refreshes.has(tab)) refreshes.set(tab, MOUNTS[tab.id](tab));
  refreshes.get(tab)();
}

bench.addEventListener("status", () => {
  const [doing, status] = [bench.waiting.find(Boolean), document.getElementById("status")];
  status.textContent = !bench.isWarm ? WARMING : doing ? `${doing}…` : "All work is kept";
  status.classList.toggle("busy", Boolean(doing) || !bench.isWarm);
  document.body.setAttribute("aria-busy", bench.waiting.length > 0);
});

try {
  await bench.until("isOpen");
  if (await bench.act("look")) {
    document.getElementById("opening").remove();
    document.title = `${bench.state.game.name} · Workbench`;
    document.querySelector("h1").textContent = bench.state.game.name;
    bench.addEventListener("change", route);
    addEventListener("hashchange", () => (route(), scrollTo(0, 0)));
    route();
    await bench.until("isWarm");
  }
} catch (error) {
  say(error.message, "failed");
}
