// @ts-check
"use strict";

const table = /** @type {HTMLTableElement} */ (document.getElementById("table"));
const search = /** @type {HTMLInputElement} */ (document.getElementById("search"));
const shown = /** @type {HTMLElement} */ (document.getElementById("shown"));
const graph = /** @type {HTMLElement} */ (document.getElementById("graph"));
const rows = Array.from(table.tBodies[0].rows);

/** Ignores case and accents. @param {string} text @returns {string} */
function folded(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

// Quorum sets are left out, or a search for a process would find all who trust it.
const haystacks = rows.map((row) => folded(Array.from(row.cells).slice(0, 3).map((cell) => cell.textContent).join(" ")));

search.addEventListener("input", () => {
  const needle = folded(search.value.trim());
  rows.forEach((row, i) => { row.hidden = !haystacks[i].includes(needle); });
  shown.textContent = `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
});

const headers = Array.from(table.rows[0].cells);
const collator = new Intl.Collator(undefined, { numeric: true });
headers.forEach((header, column) => header.addEventListener("click", () => {
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  headers.forEach((other) => other.removeAttribute("aria-sort"));
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const keyed = rows.map((row) => ({ row, key: row.cells[column].dataset.key ?? row.cells[column].textContent ?? "" }));
  keyed.sort((a, b) => Number(a.key === "") - Number(b.key === "") || sign * collator.compare(a.key, b.key));
  keyed.forEach(({ row }) => table.tBodies[0].append(row));
}));

/** Shows only the lines of one point, or all of them. @param {string | null} place @returns {void} */
function choose(place) {
  graph.classList.toggle("chosen", place !== null);
  for (const edge of graph.querySelectorAll(".edge")) {
    edge.classList.toggle("lit", place !== null && (edge.getAttribute("data-ends") ?? "").split(" ").includes(place));
  }
}

for (const node of graph.querySelectorAll(".node")) {
  for (const event of ["pointerenter", "focus"]) node.addEventListener(event, () => choose(node.getAttribute("data-place")));
  for (const event of ["pointerleave", "blur"]) node.addEventListener(event, () => choose(document.activeElement?.getAttribute("data-place") ?? null));
}

for (const box of document.querySelectorAll(".centred")) box.scrollLeft = (box.scrollWidth - box.clientWidth) / 2;
