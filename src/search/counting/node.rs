//! The states that each unit can still take, and what the rows make of that.

use super::board::{Board, Case, Fact, Term};
use super::unit::{FIRST, SECOND, States, ones};

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Truth {
    False,
    Open,
    True,
}

#[derive(Default)]
pub(super) struct Node {
    pub case: Case,
    pub domains: Vec<States>,
    /// It lags behind `domains` for the units in `changed`.
    pub truths: Vec<Truth>,
    /// The same, as the open facts of each page.
    pub open: Vec<u64>,
    /// For each row, its limit less the weight of its true facts.
    pub slack: Vec<i32>,
    /// For each row that steers, the weight that must still become false for it to be met for sure.
    pub wanting: Vec<i32>,
    pub owed: Vec<bool>,
    changed: Vec<usize>,
}

/// The node holds no witness.
pub(super) struct Refuted;

pub(super) type Outcome<T = ()> = Result<T, Refuted>;

impl Node {
    /// The node that stands for all of `case`. It is not settled yet.
    pub fn start(&mut self, board: &Board, case: Case) -> Outcome {
        self.case = case;
        self.domains.clone_from(&board.domains);
        self.truths.clear();
        self.truths.resize(board.facts.len(), Truth::Open);
        self.open.clear();
        self.open.extend(board.pages.iter().map(|page| u64::MAX >> (u64::BITS as usize - page.facts.len())));
        self.slack.clear();
        self.slack.extend(board.rows.iter().map(|row| row.limit.at(&case)));
        self.wanting.clear();
        self.wanting.extend(board.rows.iter().zip(&self.slack).map(|(row, slack)| row.total - slack));
        self.owed.clear();
        self.owed.extend(board.rows.iter().map(|row| row.guards.is_empty()));
        self.changed.clear();
        self.changed.extend(0..board.domains.len());
        if self.domains.contains(&0) {
            return Err(Refuted);
        }
        (0..board.rows.len()).try_for_each(|r| self.enforce(board, r))
    }

    pub fn copy_from(&mut self, other: &Node) {
        self.case = other.case;
        self.domains.clone_from(&other.domains);
        self.truths.clone_from(&other.truths);
        self.open.clone_from(&other.open);
        self.slack.clone_from(&other.slack);
        self.wanting.clone_from(&other.wanting);
        self.owed.clone_from(&other.owed);
        self.changed.clone_from(&other.changed);
    }

    pub fn is_settled(&self) -> bool {
        self.changed.is_empty()
    }

    /// Leaves `unit` only its states within `kept`.
    #[inline]
    pub fn restrict(&mut self, unit: usize, kept: States) -> Outcome {
        let domain = &mut self.domains[unit];
        if *domain & !kept != 0 {
            *domain &= kept;
            if *domain == 0 {
                return Err(Refuted);
            }
            self.changed.push(unit);
        }
        Ok(())
    }

    #[inline]
    pub fn assume(&mut self, board: &Board, fact: u32, truth: bool) -> Outcome {
        let Fact { unit, states } = board.facts[fact as usize];
        self.restrict(unit, if truth { states } else { !states })
    }

    /// Draws all that follows from single rows, and from the order of the two quorums.
    pub fn settle(&mut self, board: &Board, work: &mut u64) -> Outcome {
        loop {
            let mut next = 0;
            while let Some(&unit) = self.changed.get(next) {
                next += 1;
                self.review(board, unit, work)?;
            }
            self.changed.clear();
            if self.case[FIRST] == self.case[SECOND] {
                // The first unit that favours a quorum may be taken to favour the first.
                let leans = |&&(unit, [first, second]): &&(usize, [States; 2])| {
                    self.domains[unit] & (first | second) != 0
                };
                if let Some(&(unit, [_, second])) = board.leanings.iter().find(leans) {
                    self.restrict(unit, !second)?;
                }
            }
            if self.is_settled() {
                return Ok(());
            }
        }
    }

    /// Takes note of the facts about `unit` that are no longer open.
    #[inline]
    fn review(&mut self, board: &Board, unit: usize, work: &mut u64) -> Outcome {
        for p in board.pages_of[unit].clone() {
            let (page, open) = (&board.pages[p], self.open[p]);
            let (all, some) = page.true_in(self.domains[unit]);
            self.open[p] = open & some & !all;
            *work += 16;
            for fact in ones(open & !some).map(|i| page.facts[i] as usize) {
                self.truths[fact] = Truth::False;
                board.uses[fact]
                    .steering
                    .iter()
                    .for_each(|term| self.wanting[term.index as usize] -= term.weight);
            }
            for fact in ones(open & all).map(|i| page.facts[i] as usize) {
                self.truths[fact] = Truth::True;
                let uses = &board.uses[fact];
                *work += 8 + uses.rows.len() as u64;
                for &(Term { index, weight }, heaviest) in &uses.rows {
                    let r = index as usize;
                    let slack = self.slack[r] - weight;
                    self.slack[r] = slack;
                    if (-weight..heaviest).contains(&slack) {
                        self.enforce(board, r)?;
                    }
                }
                for &r in &uses.guarded {
                    if !std::mem::replace(&mut self.owed[r as usize], true) {
                        self.enforce(board, r as usize)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// A row that is broken cannot be owed, and one that is owed cannot take more than its slack.
    fn enforce(&mut self, board: &Board, r: usize) -> Outcome {
        let (row, slack) = (&board.rows[r], self.slack[r]);
        if slack < 0 {
            if self.owed[r] {
                return Err(Refuted);
            }
            row.guards.iter().try_for_each(|&guard| self.assume(board, guard, false))?;
        } else if self.owed[r] && slack < row.heaviest {
            for term in &row.terms {
                if term.weight > slack && self.truths[term.index as usize] == Truth::Open {
                    self.assume(board, term.index, false)?;
                }
            }
        }
        Ok(())
    }
}
