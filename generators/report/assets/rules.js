// The Grammar tab. Its cards are in the page already; this finds rules among them.

function mountRules(tab) {
  const search = tab.querySelector("input");
  const links = [...tab.querySelectorAll("aside a")];
  const filter = () => {
    for (const link of links) {
      const section = tab.querySelector(link.hash);
      link.hidden = section.hidden = !section.textContent.toLowerCase().includes(search.value.toLowerCase());
    }
  };
  search.addEventListener("input", filter);
  // A link in a card may lead to a rule that the search has hidden.
  document.addEventListener("click", ({ target }) => {
    if (!target.closest(".cards a")) return;
    search.value = "";
    filter();
  });
}
