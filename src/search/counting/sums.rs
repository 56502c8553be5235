//! Adds rows up: so many items must be inside a view, and each uses up slack wherever it is omitted.

use super::board::{Board, Sum};
use super::goal::VIEWS;
use super::node::{Node, Outcome, Refuted, Truth};

/// Scratch space.
#[derive(Default)]
pub(super) struct Scales {
    /// For each fact, its weight in the sum of the rows.
    loads: Vec<i32>,
    sorted: Vec<i32>,
    refunds: Vec<i32>,
    /// For each sum, without and with hopeful rows.
    records: [[Record; 2]; VIEWS],
}

/// How weighing has paid of late. On some systems it never does, and it is then seldom tried.
#[derive(Default)]
struct Record {
    misses: u32,
    resting: u32,
}

impl Scales {
    /// Weighs the sums of the settled `node` until one of them narrows it.
    pub fn narrow(&mut self, board: &Board, node: &mut Node, work: &mut u64) -> Outcome {
        for hopeful in [true, false] {
            for (i, sum) in board.sums.iter().enumerate() {
                let resting = &mut self.records[i][usize::from(hopeful)].resting;
                if *resting > 0 {
                    *resting -= 1;
                    continue;
                }
                let outcome = self.weigh(board, sum, node, hopeful, work);
                let record = &mut self.records[i][usize::from(hopeful)];
                if outcome.is_err() || !node.is_settled() {
                    record.misses = record.misses.saturating_sub(8);
                    return outcome;
                }
                record.misses = (record.misses + 1).min(256);
                record.resting = record.misses / 16;
            }
        }
        Ok(())
    }

    /// Adds up the owed rows of `sum`. With `hopeful`, it also adds those that may yet be owed.
    fn weigh(&mut self, board: &Board, sum: &Sum, node: &mut Node, hopeful: bool, work: &mut u64) -> Outcome {
        let allowance = self.add_rows(board, sum, node, hopeful, work);
        let mut wanted = sum.size.at(&node.case);
        self.sorted.clear();
        for term in &sum.inside {
            match node.truths[term.index as usize] {
                Truth::Open if term.weight == 1 => self.sorted.push(self.loads[term.index as usize]),
                Truth::Open | Truth::True => wanted -= term.weight,
                Truth::False => {}
            }
        }
        *work += 4 * sum.inside.len() as u64;
        let Some(wanted) = usize::try_from(wanted).ok().filter(|n| (1..self.sorted.len()).contains(n)) else {
            return Ok(());
        };
        let (lightest, &mut next, _) = self.sorted.select_nth_unstable(wanted);
        let gap = allowance - lightest.iter().sum::<i32>();
        if gap < 0 {
            return Err(Refuted);
        }
        let last = lightest.iter().copied().max().unwrap_or(0);
        for term in &sum.inside {
            let load = self.loads[term.index as usize];
            if (load - last > gap || next - load > gap)
                && term.weight == 1
                && node.truths[term.index as usize] == Truth::Open
            {
                node.assume(board, term.index, load <= last)?;
            }
        }
        Ok(())
    }

    /// Fills `loads`, and returns what the loads of the open facts that become true can come to.
    fn add_rows(&mut self, board: &Board, sum: &Sum, node: &Node, hopeful: bool, work: &mut u64) -> i32 {
        self.loads.clear();
        self.loads.resize(board.facts.len(), 0);
        self.refunds.clear();
        let truth = |fact: u32| node.truths[fact as usize];
        let mut allowance = 0;
        for (r, lead) in sum.rows.clone().zip(&sum.leads) {
            let (slack, wanting) = (node.slack[r], node.wanting[r]);
            if wanting <= 0 || slack < 0 || !(hopeful || node.owed[r]) {
                continue;
            }
            let mut factor = factor(slack, wanting);
            if !node.owed[r] {
                let Some(lead) = lead else { continue };
                if truth(lead.inside) == Truth::False
                    || lead.spent.is_some_and(|spent| truth(spent) == Truth::True)
                {
                    continue;
                }
                factor /= 2;
                // The row is let off what it wants if its lead is outside or spent.
                if truth(lead.inside) == Truth::Open {
                    allowance += factor * wanting;
                    self.loads[lead.inside as usize] += factor * wanting;
                }
                if lead.spent.is_some_and(|spent| truth(spent) == Truth::Open) {
                    self.refunds.push(factor * wanting);
                }
            }
            allowance += factor * slack;
            let terms = &board.rows[r].terms;
            terms.iter().for_each(|term| self.loads[term.index as usize] += factor * term.weight);
            *work += terms.len() as u64;
        }
        *work += sum.leads.len() as u64;
        let room = node.slack[board.spent_row] as usize;
        if room < self.refunds.len() {
            self.refunds.select_nth_unstable_by(room, |a, b| b.cmp(a));
            self.refunds.truncate(room);
        }
        allowance + self.refunds.iter().sum::<i32>()
    }
}

/// Any factor is sound. Rows that have little slack for what they want say the most.
fn factor(slack: i32, wanting: i32) -> i32 {
    32 * wanting / (slack + wanting)
}
