//! Conflict-driven search over inequalities. It learns clauses, and logs each with its hints.

mod analysis;
mod order;
mod rows;
mod trail;

use super::derivation::{Derivation, Fact, Id};
use super::log::Log;
use crate::logic::{Inequality, Lit};
use analysis::Analysis;
use order::Order;
pub(super) use rows::RowId;
use rows::Rows;
use trail::Trail;

const RESTART_UNIT: u64 = 64;
const FIRST_CLEANING: u64 = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// No solution meets the assumptions, and a clause now says so.
    Refuted,
    Satisfied,
    OutOfEffort,
}

#[derive(Default)]
struct State {
    trail: Trail,
    rows: Rows,
    order: Order,
    analysis: Analysis,
}

pub(super) struct Learner {
    pub log: Log,
    /// The step that ends the proof, once there is one.
    pub contradiction: Option<Id>,
    state: State,
    conflicts: u64,
    next_cleaning: u64,
}

impl Learner {
    pub fn new(log: Log, variables: usize) -> Self {
        let mut state = State::default();
        (0..=variables).for_each(|_| state.grow());
        Learner { log, contradiction: None, state, conflicts: 0, next_cleaning: FIRST_CLEANING }
    }

    /// The work done so far, in terms and watches visited.
    pub fn effort(&self) -> u64 {
        self.state.rows.visits
    }

    /// Whether `lit` is known to hold in every solution.
    pub fn is_fixed(&self, lit: Lit) -> bool {
        self.state.trail.holds(lit)
    }

    /// Has the search decide `lit` early.
    pub fn favour(&mut self, lit: Lit) {
        self.state.order.bump(lit.variable());
    }

    /// As [`Log::define`]. The search knows nothing of the variable until the halves are added.
    pub fn define(&mut self, meaning: &Inequality) -> Option<(Lit, [Fact; 2])> {
        self.log.define(meaning).inspect(|_| self.state.grow())
    }

    /// Lets the search use `fact`, until the row is removed.
    pub fn add(&mut self, fact: &Fact) -> Option<RowId> {
        let trail = &self.state.trail;
        let terms = fact.says.terms();
        let needed = fact.says.degree() - terms.iter().filter(|t| trail.holds(t.1)).map(|t| t.0).sum::<i64>();
        if self.contradiction.is_some() || needed <= 0 {
            return None;
        }
        self.state.rows.visits += terms.len() as u64;
        let mut fact = fact.clone();
        if terms.iter().any(|&(weight, lit)| weight > needed || trail.is_assigned(lit)) {
            let mut rest = Derivation::of([&fact]);
            for &(weight, lit) in fact.says.terms().iter().filter(|term| trail.is_assigned(term.1)) {
                if trail.holds(lit) {
                    rest.add_literal(weight, !lit);
                } else {
                    let says = Inequality::at_least(1, [!lit])?.into();
                    rest.add(weight, &Fact { id: self.state.analysis.unit(lit), says });
                }
            }
            rest.saturate();
            fact = self.log.keep(rest)?;
        }
        if fact.says.is_contradiction() {
            self.contradiction = Some(fact.id);
            return None;
        }
        let row = self.state.rows.add(&fact, &mut self.state.trail);
        self.settle();
        Some(row)
    }

    pub fn remove(&mut self, row: RowId) {
        self.state.rows.remove(row);
    }

    /// Removes every row with one of these variables, and never decides them again.
    pub fn forget(&mut self, is_gone: impl Fn(usize) -> bool) {
        self.state.rows.remove_all_with(|lit| is_gone(lit.variable()));
        self.state.order.remove_all(is_gone);
    }

    /// Propagates with no decision, and logs each literal that is fixed as a clause of its own.
    fn settle(&mut self) {
        let State { trail, rows, analysis, .. } = &mut self.state;
        let conflict = rows.propagate(trail);
        analysis.log_units(trail, rows, &mut self.log);
        if let Some(conflict) = conflict {
            self.contradiction = Some(self.log.propagated(&[], &analysis.hints(conflict, trail, rows)));
        }
    }

    /// `clause` as a fact, if propagation alone shows it.
    pub fn implied(&mut self, clause: &[Lit]) -> Option<Fact> {
        let says =
            Inequality::at_least(1, clause.iter().copied()).filter(|_| self.contradiction.is_none())?;
        let State { trail, rows, analysis, .. } = &mut self.state;
        let hints = if says.degree() <= 0 {
            Some(Vec::new())
        } else if let Some(&fixed) = clause.iter().find(|&&lit| trail.holds(lit)) {
            Some(vec![analysis.unit(fixed)])
        } else {
            for &lit in clause {
                if !trail.is_assigned(lit) {
                    trail.decide(!lit);
                }
            }
            let hints = rows.propagate(trail).map(|conflict| analysis.hints(conflict, trail, rows));
            trail.backtrack(0, |_| ());
            hints
        };
        Some(Fact { id: self.log.propagated(clause, &hints?), says: says.into() })
    }

    /// `clause` as a fact, if `derivation` is false wherever the clause is.
    pub fn conclude(&mut self, mut derivation: Derivation, clause: &[Lit]) -> Option<Fact> {
        derivation.result().filter(|sum| sum.slack(|lit| clause.contains(&lit)) < 0)?;
        let (sum, says) = (self.log.keep(derivation)?, Inequality::at_least(1, clause.iter().copied())?);
        Some(Fact { id: self.log.propagated(clause, &[sum.id]), says: says.into() })
    }

    /// Searches until its effort reaches `limit`. It starts and ends with no decision made.
    pub fn solve(&mut self, assumptions: &[Lit], limit: u64) -> Outcome {
        let (mut restarts, mut since_restart) = (1, 0);
        let outcome = loop {
            if self.contradiction.is_some() {
                break Outcome::Refuted;
            }
            let State { trail, rows, order, analysis } = &mut self.state;
            if let Some(conflict) = rows.propagate(trail) {
                (self.conflicts, since_restart) = (self.conflicts + 1, since_restart + 1);
                let learnt = analysis.learn(conflict, trail, rows, order);
                let id = self.log.propagated(&learnt.clause, &learnt.hints);
                trail.backtrack(learnt.level, |lit| order.release(lit));
                rows.learn(id, learnt.clause, learnt.levels, trail);
                if learnt.level == 0 {
                    self.settle();
                }
            } else if let Some(&next) = assumptions.iter().find(|&&lit| !trail.holds(lit)) {
                // Learning turns each conflict among the assumptions into such a false one.
                if trail.holds(!next) {
                    break Outcome::Refuted;
                }
                trail.decide(next);
            } else if rows.visits >= limit {
                break Outcome::OutOfEffort;
            } else if since_restart >= RESTART_UNIT * luby(restarts) {
                (restarts, since_restart) = (restarts + 1, 0);
                self.restart();
            } else {
                let Some(lit) = order.next(trail) else { break Outcome::Satisfied };
                trail.decide(lit);
            }
        };
        let State { trail, rows, analysis, .. } = &mut self.state;
        let failed = assumptions.iter().find(|&&lit| !trail.holds(lit)).filter(|&&lit| trail.holds(!lit));
        let core = failed
            .filter(|&&lit| trail.level_of(lit) > 0)
            .and_then(|&lit| Some(analysis.log_failed(trail.reason(lit)?, lit, trail, rows, &mut self.log)));
        self.restart();
        if let Some((Some(says), id)) = core.map(|(clause, id)| (Inequality::at_least(1, clause), id)) {
            self.add(&Fact { id, says: says.into() });
        }
        outcome
    }

    fn restart(&mut self) {
        let State { trail, rows, order, .. } = &mut self.state;
        trail.backtrack(0, |lit| order.release(lit));
        if self.conflicts >= self.next_cleaning {
            self.next_cleaning = self.conflicts + FIRST_CLEANING + self.conflicts / 64;
            rows.forget_half();
        }
    }
}

impl State {
    fn grow(&mut self) {
        self.trail.grow();
        self.rows.grow();
        self.order.grow();
        self.analysis.grow();
    }
}

/// 1, 1, 2, 1, 1, 2, 4, and so on, from `i` = 1.
fn luby(i: u64) -> u64 {
    let half = 1 << i.ilog2();
    if i + 1 == 2 * half { half } else { luby(i + 1 - half) }
}
