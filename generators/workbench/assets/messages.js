// What the workbench says: passing notices, failures, and questions.

import { button, el } from "levelgraph/dom.js";

const NOTICE_MS = 9000;
const box = document.getElementById("messages");

/** A failure stays until it is closed or the next change is asked for. */
export function say(words, kind = "notice") {
  const sentence = kind === "failed" ? words.replace(/^[a-z]+ /, (word) => word[0].toUpperCase() + word.slice(1)) : words;
  const message = el("div", { class: `message ${kind}`, role: kind === "failed" && "alert" },
    el("span", {}, sentence), button("×", () => message.remove(), { "aria-label": "Close" }));
  box.append(message);
  if (kind !== "failed") setTimeout(() => message.remove(), NOTICE_MS);
}

export function hush() {
  box.replaceChildren();
}

export function agrees(question, yes) {
  return new Promise((resolve) => {
    const dialog = el("dialog", { class: "question", close: () => (dialog.remove(), resolve(dialog.returnValue === "yes")) },
      el("p", {}, question),
      el("div", { class: "row" }, button("Cancel", () => dialog.close()), button(yes, () => dialog.close("yes"), { class: "primary" })));
    document.body.append(dialog);
    dialog.showModal();
  });
}
