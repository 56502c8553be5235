//! What to branch on. Any choice is sound.
//!
//! Each open fact has a *pain*: how much nearer to failing the rows would be if it were true. The
//! best unit to branch on is one that has few parts left, and hurts in all of them.

use super::board::{Board, Fact};
use super::node::{Node, Truth};
use std::hint::select_unpredictable;

/// Slack and want beyond this are not told apart.
const SCALE: usize = 16;
/// What a row counts for while it may never be owed.
const NOT_YET_OWED: f32 = 0.07;

pub(super) struct Chooser {
    /// By a row's slack and want: the pain of using up slack, and the pain of coming to owe it.
    tariff: [[[f32; 2]; SCALE]; SCALE],
    pains: Vec<f32>,
}

impl Default for Chooser {
    fn default() -> Self {
        let pains = |slack: f32, wanting: f32| {
            [wanting.sqrt() / (0.6 + slack * slack), 0.4 * wanting / (1.0 + slack)]
        };
        let tariff =
            std::array::from_fn(|slack| std::array::from_fn(|wanting| pains(slack as f32, wanting as f32)));
        Chooser { tariff, pains: Vec::new() }
    }
}

impl Chooser {
    /// A fact that is open in the settled `node`, to try first. `None` if all is decided.
    pub fn choose(&mut self, board: &Board, node: &Node, work: &mut u64) -> Option<Fact> {
        let undecided = |&unit: &usize| !node.domains[unit].is_power_of_two();
        let first_state = |unit: usize| Fact { unit, states: 1 << node.domains[unit].trailing_zeros() };
        if let Some(unit) = board.groups.iter().copied().find(undecided) {
            return Some(Fact { unit, states: !first_state(unit).states });
        }
        let root = board.roots.iter().find_map(|roots| root(board, node, roots));
        if root.is_some_and(|(_, is_urgent)| is_urgent) {
            return root.map(|(fact, _)| fact);
        }
        self.feel(board, node, work);
        self.class(board, node, work)
            .or(root.map(|(fact, _)| fact))
            .or_else(|| self.relief(board))
            .or_else(|| (0..node.domains.len()).find(undecided).map(first_state))
    }

    fn feel(&mut self, board: &Board, node: &Node, work: &mut u64) {
        self.pains.clear();
        self.pains.resize(board.facts.len(), 0.0);
        for &(r, guard) in &board.steering {
            let (r, guard) = (r as usize, guard as usize);
            let (slack, wanting, owed) = (node.slack[r], node.wanting[r], node.owed[r]);
            if (wanting > 0) & (slack >= 0) & (owed | (node.truths[guard] == Truth::Open)) {
                let [using, owing] =
                    self.tariff[(slack as usize).min(SCALE - 1)][(wanting as usize).min(SCALE - 1)];
                let pain = if owed { using } else { using * NOT_YET_OWED };
                self.pains[guard] += owing;
                let terms = &board.rows[r].terms;
                terms.iter().for_each(|term| self.pains[term.index as usize] += pain);
                *work += 8 + terms.len() as u64;
            }
        }
        for (pain, &truth) in self.pains.iter_mut().zip(&node.truths) {
            *pain = if truth == Truth::Open { *pain } else { 0.0 };
        }
        *work += (board.steering.len() + board.facts.len() / 8) as u64;
    }

    /// The least painful part of the framed unit that is hardest to place.
    fn class(&self, board: &Board, node: &Node, work: &mut u64) -> Option<Fact> {
        let mut best = (f32::MAX, None);
        for &(unit, ref classes) in &board.classes {
            let domain = node.domains[unit];
            if domain.is_power_of_two() {
                continue;
            }
            let (mut ease, mut easiest) = (0.0, (f32::MAX, domain));
            // Weighing the classes that are gone too is quicker than the jumps that would skip them.
            for class in classes {
                let (states, waste) = (class.states & domain, if class.is_wasteful { 1.25 } else { 0.25 });
                let pain = class.facts.iter().fold(waste, |pain, &f| pain + self.pains[f as usize]);
                let pain = pain.max([f32::INFINITY, 0.0][usize::from(states != 0)]);
                ease += 1.0 / pain;
                easiest = select_unpredictable(pain < easiest.0, (pain, states), easiest);
            }
            *work += 6 * classes.len() as u64;
            if easiest.1 != domain && ease < best.0 {
                best = (ease, Some(Fact { unit, states: easiest.1 }));
            }
        }
        best.1
    }

    /// That the most painful open fact is false.
    fn relief(&self, board: &Board) -> Option<Fact> {
        let open = (0..board.facts.len()).filter(|&f| self.pains[f] > 0.0);
        let Fact { unit, states } =
            board.facts[open.max_by(|&f, &g| self.pains[f].total_cmp(&self.pains[g]))?];
        Some(Fact { unit, states: !states })
    }
}

/// One of `roots`, if the quorum has none yet. It is urgent if placing the frame may never yield one.
fn root(board: &Board, node: &Node, roots: &[u32]) -> Option<(Fact, bool)> {
    let truth = |&root: &u32| node.truths[root as usize];
    if roots.iter().any(|root| truth(root) == Truth::True) {
        return None;
    }
    let open =
        || roots.iter().filter(|root| truth(root) == Truth::Open).map(|&root| board.facts[root as usize]);
    let is_framed = |fact: &Fact| board.classes.binary_search_by_key(&fact.unit, |class| class.0).is_ok();
    Some((open().next()?, open().filter(is_framed).nth(1).is_none()))
}
