// Who loses a quorum when some nodes stop: survivors(T), round by round, as in `cascade --from`.

/**
 * A gate is a threshold, the nodes that it lists, and its inner gates. A node's rule is a gate, or null if it has none.
 * @typedef {{gates: [number, number[], number[]][], rules: (number | null)[]}} Rules
 */

/**
 * Returns a function from the stopped nodes to those that each round adds. It takes linear time.
 * @param {Rules} network
 * @returns {(stopped: Set<number>) => number[][]}
 */
function cascadeOf({ gates, rules }) {
  /** @param {unknown[]} keys @returns {number[][]} */
  const lists = (keys) => keys.map(() => []);
  const listingNode = lists(rules), listingGate = lists(gates), owners = lists(gates);
  gates.forEach(([, nodes, inner], gate) => {
    for (const node of nodes) listingNode[node].push(gate);
    for (const other of inner) listingGate[other].push(gate);
  });
  rules.forEach((gate, node) => gate === null || owners[gate].push(node));

  return (stopped) => {
    // How many more members each gate can lose. At -1 it has fallen.
    const spare = gates.map(([threshold, nodes, inner]) => nodes.length + inner.length - threshold);
    const fallen = [...gates.keys()].filter((gate) => spare[gate] < 0);
    /** @param {number[]} listing */
    const lose = (listing) => listing.forEach((gate) => --spare[gate] === -1 && fallen.push(gate));
    const rounds = [];
    let round = [...rules.keys()].filter((node) => rules[node] === null);
    for (let leaving = [...stopped]; ; round = []) {
      for (const node of leaving) lose(listingNode[node]);
      for (let gate; (gate = fallen.pop()) !== undefined;) {
        lose(listingGate[gate]);
        for (const node of owners[gate]) round.push(node);
      }
      leaving = round.filter((node) => !stopped.has(node));
      if (leaving.length === 0) return rounds;
      rounds.push(leaving);
    }
  };
}
