// Shows the tab that the address names. A tab is built when it is first shown.

const MOUNTS = { levels: mountLevels, grammar: mountRules, priors: mountPriors, archive: mountArchive, blind: mountBlind };

const stored = JSON.parse(document.getElementById("data").textContent);
const shownGame = stored.game && { ...stored.game, art: await Art.load(stored.game.atlas) };
const mounted = new Set();

function route() {
  const target = document.getElementById(location.hash.slice(1));
  const tabs = [...document.querySelectorAll(".tab")];
  const tab = target?.closest(".tab") ?? tabs[0];
  for (const each of tabs) each.hidden = each !== tab;
  markCurrent(document.querySelectorAll(".tabs a"), document.querySelector(`.tabs a[href="#${tab.id}"]`));
  if (!mounted.has(tab)) MOUNTS[tab.id](tab, stored.tabs[tab.id], shownGame);
  mounted.add(tab);
  if (target === tab) scrollTo(0, 0);
  else target?.scrollIntoView();
}

addEventListener("hashchange", route);
route();
