//! From a conflict to a clause, and to the hints with which a checker can repeat the conflict.

use super::order::Order;
use super::rows::{RowId, Rows};
use super::trail::Trail;
use crate::logic::Lit;
use crate::prover::derivation::Id;
use crate::prover::log::Log;
use itertools::Itertools;

/// How far back a literal of a learnt clause is traced to the others.
const MAX_DEPTH: usize = 8;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    Unseen,
    InClause,
    /// It follows from the negation of the clause.
    Follows,
    MayNotFollow,
}

#[derive(Default)]
pub(super) struct Analysis {
    marks: Vec<Mark>,
    marked: Vec<Lit>,
    /// For each fixed variable, the step that says so.
    units: Vec<Id>,
    units_logged: usize,
}

pub(super) struct Learnt {
    /// Ordered as [`Rows::learn`] needs it.
    pub clause: Vec<Lit>,
    pub hints: Vec<Id>,
    /// Where the clause forces its first literal.
    pub level: usize,
    /// How many levels its literals are from.
    pub levels: usize,
}

impl Analysis {
    pub fn grow(&mut self) {
        self.marks.push(Mark::Unseen);
        self.units.push(0);
    }

    pub fn unit(&self, lit: Lit) -> Id {
        self.units[lit.variable()]
    }

    /// Returns whether it had no mark.
    fn mark(&mut self, lit: Lit, mark: Mark) -> bool {
        let is_new = self.marks[lit.variable()] == Mark::Unseen;
        if is_new {
            self.marks[lit.variable()] = mark;
            self.marked.push(lit);
        }
        is_new
    }

    fn clear(&mut self) {
        self.marked.drain(..).for_each(|lit| self.marks[lit.variable()] = Mark::Unseen);
    }

    pub fn log_units(&mut self, trail: &Trail, rows: &Rows, log: &mut Log) {
        for &lit in &trail.lits[self.units_logged..] {
            let Some(row) = trail.reason(lit) else { continue };
            let mut hints = Vec::new();
            rows.explain(row, Some(lit), trail, |cause| hints.push(self.unit(cause)));
            hints.push(rows.id(row));
            self.units[lit.variable()] = log.propagated(&[lit], &hints);
        }
        self.units_logged = trail.lits.len();
    }

    /// Traces `row` back to decisions and to literals marked as in the clause. Returns the negated
    /// decisions, and the hints. The row forces `forced`, or is false.
    fn trace(&mut self, row: RowId, forced: Option<Lit>, trail: &Trail, rows: &Rows) -> (Vec<Lit>, Vec<Id>) {
        let (mut decisions, mut hints, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        let mut pending = vec![(row, forced)];
        while let Some((row, forced)) = pending.pop() {
            steps.push((forced.map_or(usize::MAX, |lit| trail.position(lit)), rows.id(row)));
            rows.explain(row, forced, trail, |cause| match trail.reason(cause) {
                _ if !self.mark(cause, Mark::Follows) => {}
                _ if trail.level_of(cause) == 0 => hints.push(self.unit(cause)),
                Some(reason) => pending.push((reason, Some(!cause))),
                None => decisions.push(cause),
            });
        }
        self.clear();
        steps.sort_unstable();
        hints.extend(steps.into_iter().map(|step| step.1).dedup());
        (decisions, hints)
    }

    /// The hints that lead from the decisions to `conflict`.
    pub fn hints(&mut self, conflict: RowId, trail: &Trail, rows: &Rows) -> Vec<Id> {
        self.trace(conflict, None, trail, rows).1
    }

    /// The clause that rules out `failed` together with the decisions that made it false.
    pub fn log_failed(
        &mut self,
        reason: RowId,
        failed: Lit,
        trail: &Trail,
        rows: &Rows,
        log: &mut Log,
    ) -> (Vec<Lit>, Id) {
        let (mut clause, hints) = self.trace(reason, Some(!failed), trail, rows);
        clause.push(!failed);
        let id = log.propagated(&clause, &hints);
        (clause, id)
    }

    /// Resolves until one literal of the latest level is left.
    pub fn learn(&mut self, conflict: RowId, trail: &Trail, rows: &Rows, order: &mut Order) -> Learnt {
        let (mut clause, mut open) = (vec![Lit::FALSE], 0);
        let mut next = Some((conflict, None));
        for &lit in trail.lits.iter().rev() {
            if let Some((row, forced)) = next.take() {
                rows.explain(row, forced, trail, |cause| {
                    if trail.level_of(cause) > 0 && self.mark(cause, Mark::InClause) {
                        order.bump(cause.variable());
                        if trail.level_of(cause) == trail.level() { open += 1 } else { clause.push(cause) }
                    }
                });
            }
            if self.marks[lit.variable()] == Mark::InClause {
                open -= 1;
                match trail.reason(lit).filter(|_| open > 0) {
                    Some(reason) => next = Some((reason, Some(lit))),
                    None => {
                        clause[0] = !lit;
                        break;
                    }
                }
            }
        }
        order.decay();
        let first = clause[0];
        clause.retain(|&lit| lit == first || !self.is_forced_by_the_rest(lit, 0, trail, rows));
        clause[1..].sort_unstable_by_key(|&lit| std::cmp::Reverse(trail.position(lit)));

        self.clear();
        clause.iter().for_each(|&lit| _ = self.mark(lit, Mark::InClause));
        Learnt {
            hints: self.hints(conflict, trail, rows),
            level: clause.get(1).map_or(0, |&lit| trail.level_of(lit)),
            levels: clause.iter().map(|&lit| trail.level_of(lit)).dedup().count(),
            clause,
        }
    }

    fn is_forced_by_the_rest(&mut self, lit: Lit, depth: usize, trail: &Trail, rows: &Rows) -> bool {
        let Some(reason) = trail.reason(lit).filter(|_| depth < MAX_DEPTH) else { return false };
        let mut follows = true;
        rows.explain(reason, Some(!lit), trail, |cause| {
            if follows && trail.level_of(cause) > 0 {
                if self.marks[cause.variable()] == Mark::Unseen {
                    let is_forced = self.is_forced_by_the_rest(cause, depth + 1, trail, rows);
                    self.mark(cause, if is_forced { Mark::Follows } else { Mark::MayNotFollow });
                }
                follows = self.marks[cause.variable()] != Mark::MayNotFollow;
            }
        });
        follows
    }
}
