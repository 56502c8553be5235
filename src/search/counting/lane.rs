//! A depth-first search that can pause, and hand over some of its work.

use super::board::{Board, Case};
use super::choice::Chooser;
use super::layout::Solution;
use super::node::{Node, Outcome};
use super::sums::Scales;

#[derive(Default)]
pub(super) struct Lane {
    /// The cases that have not been started, the next one last.
    pub cases: Vec<Case>,
    /// The branches that are still to be searched, the deepest last.
    open: Vec<Node>,
    spare: Vec<Node>,
    scales: Scales,
    chooser: Chooser,
}

impl Lane {
    pub fn is_idle(&self) -> bool {
        self.cases.is_empty() && self.open.is_empty()
    }

    /// Searches until it finds a solution, has nothing left, or has done `quota` of work. Returns the work too.
    pub fn run(&mut self, board: &Board, quota: u64) -> (Option<Solution>, u64) {
        let (mut work, mut solution) = (0, None);
        while work < quota && solution.is_none() {
            let (mut node, started) = match self.open.pop() {
                Some(node) => (node, Ok(())),
                None => {
                    let Some(case) = self.cases.pop() else { break };
                    let mut node = self.spare.pop().unwrap_or_default();
                    work += 8 * board.rows.len() as u64;
                    let started = node.start(board, case);
                    (node, started)
                }
            };
            if started.and_then(|()| self.narrow(board, &mut node, &mut work)).is_err() {
                self.spare.push(node);
                continue;
            }
            let Some(fact) = self.chooser.choose(board, &node, &mut work) else {
                solution = Some(node.domains);
                continue;
            };
            let mut other = self.spare.pop().unwrap_or_default();
            other.copy_from(&node);
            for (mut branch, states) in [(other, !fact.states), (node, fact.states)] {
                if branch.restrict(fact.unit, states).is_ok() {
                    self.open.push(branch);
                }
            }
        }
        (solution, work)
    }

    fn narrow(&mut self, board: &Board, node: &mut Node, work: &mut u64) -> Outcome {
        loop {
            node.settle(board, work)?;
            self.scales.narrow(board, node, work)?;
            if node.is_settled() {
                return Ok(());
            }
        }
    }

    /// Gives `other` every second case and branch. Their shares are then of much the same size.
    pub fn share_with(&mut self, other: &mut Lane) {
        fn deal<T>(from: &mut Vec<T>, to: &mut Vec<T>) {
            let mut taken = false;
            let kept = usize::from(!from.is_empty());
            to.extend(from.extract_if(..from.len() - kept, |_| {
                taken = !taken;
                taken
            }));
        }
        deal(&mut self.cases, &mut other.cases);
        deal(&mut self.open, &mut other.open);
    }

    pub fn clear(&mut self) {
        self.cases.clear();
        self.spare.append(&mut self.open);
    }
}
