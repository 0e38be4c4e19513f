// The Grammar tab. Its cards are in the page already; this finds rules among them.

export function mountRules(tab) {
  const [search, count] = [tab.querySelector("input"), tab.querySelector("output")];
  const rules = [...tab.querySelectorAll(".rule")];
  const filter = () => {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    for (const rule of rules) {
      const title = rule.querySelector("h3").firstChild.textContent;
      const fits = (text) => words.every((word) => `${title} ${text}`.toLowerCase().includes(word));
      const cards = [...rule.querySelectorAll(".cards > div")];
      for (const card of cards) card.hidden = !fits(card.dataset.words);
      rule.hidden = cards.every((card) => card.hidden);
    }
    const found = rules.filter((rule) => !rule.hidden);
    if (found.length === 1) found[0].open = true;
    count.textContent = `${words.length ? `${found.length} of ` : ""}${rules.length} rule${rules.length === 1 ? "" : "s"}`;
  };
  search.addEventListener("input", filter);
  filter();
  // A link in a card may lead to a rule that the search has hidden.
  document.addEventListener("click", ({ target }) => {
    const link = target.closest(".cards a");
    if (!link) return;
    search.value = "";
    filter();
    tab.querySelector(link.getAttribute("href")).open = true;
  });
}
