// Saving a table as a CSV file.

import { el } from "levelgraph/dom.js";

function csvField(value) {
  if (typeof value !== "string") return String(value ?? "");
  // A spreadsheet would run text that starts as a formula does.
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return `"${inert.replaceAll('"', '""')}"`;
}

/** `records` are objects with the same keys. The byte order mark tells spreadsheets that it is UTF-8. */
export function saveCsv(name, records) {
  const lines = [Object.keys(records[0]), ...records.map((record) => Object.values(record).map(csvField))];
  const file = new Blob(["\ufeff", ...lines.map((line) => `${line.join()}\r\n`)], { type: "text/csv" });
  el("a", { href: URL.createObjectURL(file), download: name }).click();
}
