// Searches and sorts the table of nodes.

const table = /** @type {HTMLTableElement} */ (document.getElementById("table"));
const rows = [...table.tBodies[0].rows];
const foldedRows = [...document.querySelectorAll("#folded li")];
// Quorum sets are left out, or a search for a node would find all who trust it.
const haystacks = rows.map((row) => folded([0, 3, 4].map((column) => row.cells[column].textContent).join(" ")));
const foldedHaystacks = foldedRows.map((row) => folded(row.textContent ?? ""));

byId("search").oninput = () => {
  const needle = folded(byId("search").value.trim());
  /** @param {Element[]} items @param {string[]} texts */
  const matching = (items, texts) => items.filter((item, i) => !item.toggleAttribute("hidden", !texts[i].includes(needle))).length;
  const [above, below] = [matching(rows, haystacks), matching(foldedRows, foldedHaystacks)];
  byId("shown").textContent = needle && `${above} of ${rows.length}${below ? `, and ${below} with no quorum set` : ""}`;
};

const headers = [...table.rows[0].cells];
headers.forEach((header, column) => header.addEventListener("click", () => {
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  headers.forEach((other) => other.removeAttribute("aria-sort"));
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const keyed = rows.map((row) => ({ row, key: row.cells[column].dataset.key ?? row.cells[column].textContent ?? "" }));
  keyed.sort((a, b) => Number(a.key === "") - Number(b.key === "") || sign * collator.compare(a.key, b.key));
  keyed.forEach(({ row }) => table.tBodies[0].append(row));
}));
