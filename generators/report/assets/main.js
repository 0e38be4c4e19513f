// Shows the tab that the address names. A tab is built when it is first shown.

import { mountArchive } from "levelgraph/archive.js";
import { mountBlind } from "levelgraph/blind.js";
import { markCurrent } from "levelgraph/dom.js";
import { mountLevels } from "levelgraph/gallery.js";
import { loadGame, unpack } from "levelgraph/loading.js";
import { mountPriors } from "levelgraph/priors.js";
import { mountRules } from "levelgraph/rules.js";

const MOUNTS = { levels: mountLevels, grammar: mountRules, priors: mountPriors, archive: mountArchive, blind: mountBlind };

const stored = JSON.parse(document.getElementById("data").textContent);
const [game] = await Promise.all([stored.game && loadGame(stored.game), unpack(stored.tabs)]);
const mounted = new Set();

function route() {
  const target = document.getElementById(location.hash.slice(1));
  const tabs = [...document.querySelectorAll(".tab")];
  const tab = target?.closest(".tab") ?? tabs[0];
  for (const each of tabs) each.hidden = each !== tab;
  markCurrent(document.querySelectorAll(".tabs a"), document.querySelector(`.tabs a[href="#${tab.id}"]`));
  if (!mounted.has(tab)) MOUNTS[tab.id](tab, stored.tabs[tab.id], game);
  mounted.add(tab);
  if (target?.matches("details")) target.open = true;
  if (target === tab) scrollTo(0, 0);
  else target?.scrollIntoView();
}

addEventListener("hashchange", route);
route();
