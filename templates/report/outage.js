// The controls of "Try an outage". Names reach the page only as text nodes.

/**
 * @typedef {[name: string, members: number[]]} Group
 * @typedef {{title: string, rest: string, groups: Group[]}} Grouping
 * @type {Rules & {names: string[], first: number[], idle: number[], smallest: number[], groupings: Grouping[]}}
 */
const network = JSON.parse(byId("outage").dataset.network ?? "");
const cascade = cascadeOf(network);
const collator = new Intl.Collator(undefined, { numeric: true });
const first = new Set(network.first);
const hopeless = new Set(cascade(new Set()).flat());
/** The nodes that have a quorum to lose, the top tier first. */
const nodes = [...network.rules.keys()].filter((node) => !hopeless.has(node))
  .sort((a, b) => Number(first.has(b)) - Number(first.has(a)) || collator.compare(network.names[a], network.names[b]));
const rank = new Map(nodes.map((node, place) => [node, place]));

/** @type {Set<number>} */
let stopped = new Set();
/** The round in which each node loses its quorum. @type {Map<number, number>} */
let lostIn = new Map();
/** The nodes that each button stops. @type {Map<HTMLElement, number[]>} */
const switches = new Map();
let grouping = network.groupings[0] ?? { title: "", rest: "", groups: [] };

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/** Ignores case and accents. @param {string} text */
function folded(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/** @param {string} tag @param {string} className @param {(string | Node)[]} children */
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/**
 * Appends `room` items and a button for more, so that a click is quick on any network.
 * @template T @param {HTMLElement} parent @param {T[]} items @param {number} room @param {(item: T) => HTMLElement} make
 */
function fill(parent, items, room, make) {
  const shown = items.length > room + 1 ? room : items.length;
  parent.append(...items.slice(0, shown).map(make));
  if (shown === items.length) return parent;
  const more = parent.appendChild(element("button", "more", `Show ${items.length - shown} more`));
  more.onclick = () => {
    fill(parent, items.slice(shown), 200, make);
    // The keyboard goes on from the first new item.
    const next = /** @type {HTMLElement} */ (more.nextElementSibling);
    if (next.tabIndex < 0) next.tabIndex = -1;
    next.focus();
    more.remove();
  };
  return parent;
}

/** @param {number[]} members @param {HTMLElement} button */
function paint(members, button) {
  const running = members.filter((node) => !stopped.has(node));
  const isLost = running.length > 0 && running.every((node) => lostIn.has(node));
  button.setAttribute("aria-pressed", running.length === 0 ? "true" : running.length < members.length ? "mixed" : "false");
  button.classList.toggle("lost", isLost);
  button.title = running.length === 0 ? "stopped" : isLost ? "has no quorum" : "";
}

/** A button that stops `members`, or starts them again. @param {string} className @param {Group} group */
function toggle(className, [name, members]) {
  const button = element("button", className, name);
  button.onclick = () => {
    const isOff = members.every((node) => stopped.has(node));
    for (const node of members) isOff ? stopped.delete(node) : stopped.add(node);
    stop(stopped);
  };
  switches.set(button, members);
  paint(members, button);
  return button;
}

/** The groups of `chosen`, in its order. Those that have none are under `null`. @param {number[]} chosen */
function grouped(chosen) {
  const groupOf = new Map(grouping.groups.flatMap((group) => group[1].map((node) => [node, group])));
  /** @type {Map<Group | null, number[]>} */
  const groups = new Map();
  for (const node of chosen) {
    const group = groupOf.get(node) ?? null;
    groups.get(group)?.push(node) ?? groups.set(group, [node]);
  }
  return [...groups];
}

function showPicker() {
  const needle = folded(byId("find").value.trim());
  /** @param {string} name */
  const matches = (name) => needle === "" || folded(name).includes(needle);
  const groups = grouped(nodes).flatMap(([group, all]) => {
    const members = group && matches(group[0]) ? all : all.filter((node) => matches(network.names[node]));
    return members.length > 0 ? [{ group, members }] : [];
  });
  const leading = groups.filter(({ members }) => needle !== "" || first.has(members[0])).length;
  switches.clear();
  byId("groups").replaceChildren(groups.length > 0 ? "" : "Nobody to stop.");
  fill(byId("groups"), groups, Math.min(Math.max(leading, 1), 40), ({ group, members }) => {
    const room = Math.min(Math.max(members.filter((node) => first.has(node)).length, 6), 60);
    const chips = fill(element("div", "chips"), members, room, (node) => toggle("node", [network.names[node], [node]]));
    return element("div", "group", group ? toggle("whole", group) : element("span", "quiet", grouping.rest), chips);
  });
  for (const tab of byId("groupings").children) tab.setAttribute("aria-pressed", String(tab.textContent === grouping.title));
}

/** @param {number} n @param {string} one @param {string} many */
function counted(n, one, many) {
  return `${n} ${n === 1 ? one : many}`;
}

/** @param {number[]} round @param {number} index */
function roundItem(round, index) {
  const title = element("b", "", `Round ${index + 1}: ${counted(round.length, "loses its quorum", "lose their quorum")}`);
  const names = fill(element("div", "names"), round, 12, (node) => element("span", "", network.names[node]));
  return element("li", "", title, round.length > 0 ? names : "Only nodes that never had a quorum drop out.");
}

/** Shows what happens when exactly these nodes stop. @param {Iterable<number>} chosen */
function stop(chosen) {
  stopped = new Set(chosen);
  const rounds = cascade(stopped).map((round) =>
    round.filter((node) => rank.has(node)).sort((a, b) => Number(rank.get(a)) - Number(rank.get(b))));
  while (rounds.at(-1)?.length === 0) rounds.pop();
  lostIn = new Map(rounds.flatMap((round, index) => round.map((node) => [node, index])));
  switches.forEach(paint);

  const off = nodes.filter((node) => stopped.has(node)).length, kept = nodes.length - off - lostIn.size;
  const heading = kept === 0 ? "The network is halted"
    : lostIn.size > 0 ? `${counted(lostIn.size, "node loses its", "nodes lose their")} quorum`
    : off > 0 ? "All the others keep a quorum" : "Nobody has stopped";
  byId("tally").className = kept === 0 ? "bad" : lostIn.size > 0 ? "doubt" : "plain";
  byId("status").replaceChildren(element("b", "toned", heading),
    element("small", "", `${off} stopped, ${lostIn.size} without a quorum, ${kept} with one`));
  [off, lostIn.size, kept].forEach((n, i) => byId("tally").querySelectorAll("i")[i].style.setProperty("flex-grow", String(n)));
  byId("rounds").replaceChildren();
  fill(byId("rounds"), [...rounds.keys()], 20, (index) => roundItem(rounds[index], index));
}

for (const choice of network.groupings) {
  const tab = byId("groupings").appendChild(element("button", "", choice.title));
  tab.onclick = () => { grouping = choice; showPicker(); };
}
for (const [id, set] of Object.entries({ smallest: network.smallest, idle: network.idle, restart: [] })) {
  byId(id).hidden = id !== "restart" && set.length === 0;
  byId(id).onclick = () => stop(set);
}
for (const button of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-outage]"))) {
  button.onclick = () => {
    stop(button.dataset.outage?.split(" ").map(Number) ?? []);
    byId("restart").focus({ preventScroll: true });
    byId("outage").scrollIntoView();
  };
}
byId("find").hidden = nodes.length <= 20;
byId("find").oninput = showPicker;
showPicker();
stop([]);
document.body.classList.add("has-scripts");
