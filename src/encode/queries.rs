//! The questions about fault sets, each on the textbook path or the tuned one.

use super::Failures;
use crate::checker::textbook::{SetVars, Textbook, members};
use crate::logic::{Assignment, Formula};
use crate::model::{Configuration, Faults, ProcessSet, Split, SplitQuery};

/// Reads a witness from a solution, given its fault set. `None` if the solution is not one.
type Decode<W> = Box<dyn Fn(&Formula, &Assignment, ProcessSet) -> Option<W>>;

/// What was added to a formula: it is satisfiable exactly when a witness `W` exists.
pub(crate) struct Encoded<W> {
    pub failures: Failures,
    /// No witness has fewer faulty units. The formula implies this bound.
    pub floor: usize,
    pub decode: Decode<W>,
}

/// The same configuration and settings always give the same clauses, which proofs rely on.
#[derive(Clone, Copy)]
pub(crate) struct Encoder<'a> {
    pub config: &'a Configuration,
    pub faults: &'a Faults,
    pub plain: bool,
}

impl Encoder<'_> {
    /// An admissible fault set, and two quorums that it splits.
    pub fn split(self, formula: &mut Formula, query: &SplitQuery) -> Encoded<Split> {
        if !self.plain {
            return self.tuned_split(formula, query);
        }
        let (failures, vars) = self.textbook(formula, |book, faulty| book.split(query, faulty));
        let decode = move |_: &Formula, assignment: &Assignment, faulty| {
            let [first, second] = vars.roots.each_ref().map(|roots| members(roots, assignment).iter().next());
            let quorums = vars.quorums.each_ref().map(|quorum| members(quorum, assignment));
            Some(Split { faulty, roots: [first?, second?], quorums })
        };
        Encoded { failures, floor: 0, decode: Box::new(decode) }
    }

    /// An admissible fault set that `league` tolerates, and under which it is not available.
    pub fn unavailable(self, formula: &mut Formula, league: &ProcessSet) -> Encoded<ProcessSet> {
        if !self.plain {
            return self.tuned_unavailable(formula, league);
        }
        Encoded::fault_set(self.textbook(formula, |book, faulty| book.unavailable(league, faulty)).0, 0)
    }

    /// An admissible fault set that `league` tolerates, and that leaves a member correct.
    pub fn tolerated(self, formula: &mut Formula, league: &ProcessSet) -> Encoded<ProcessSet> {
        if !self.plain {
            return self.tuned_tolerated(formula, league);
        }
        let (failures, ()) = self.textbook(formula, |book, faulty| {
            book.tolerated(league, faulty);
            book.some_correct(league, faulty);
        });
        Encoded::fault_set(failures, 0)
    }

    fn textbook<T>(
        self,
        formula: &mut Formula,
        property: impl FnOnce(&mut Textbook, &SetVars) -> T,
    ) -> (Failures, T) {
        let mut book = Textbook { config: self.config, formula };
        let (faulty, cost) = book.admissible(self.faults);
        let vars = property(&mut book, &faulty);
        (Failures::textbook(formula, self.faults, &faulty, cost), vars)
    }
}

impl<W> Encoded<W> {
    /// A question that a reduction has shown to have no witness.
    pub(super) fn impossible(formula: &mut Formula) -> Self {
        formula.clause([]);
        let failures = Failures { parts: Vec::new(), cost: formula.sum(&[]) };
        Encoded { failures, floor: 0, decode: Box::new(|_, _, _| None) }
    }
}

impl Encoded<ProcessSet> {
    /// A question whose witness is the fault set itself.
    pub(super) fn fault_set(failures: Failures, floor: usize) -> Self {
        Encoded { failures, floor, decode: Box::new(|_, _, faulty| Some(faulty)) }
    }
}
