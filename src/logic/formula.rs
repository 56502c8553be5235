//! A conjunction of clauses, built from gates that are shared when equal.

use super::count::Counters;
use rustc_hash::FxHashMap;
use std::ops::Not;

/// About 2 GiB once a solver holds the clauses.
const MAX_LITERALS: usize = 40_000_000;

/// A variable or its negation, numbered as in DIMACS.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Lit(i32);

impl Lit {
    /// Variable 1, which the first clause of every formula asserts.
    pub const TRUE: Lit = Lit(1);
    pub const FALSE: Lit = Lit(-1);

    pub fn from_dimacs(number: i32) -> Lit {
        Lit(number)
    }

    pub fn dimacs(self) -> i32 {
        self.0
    }

    pub fn variable(self) -> usize {
        self.0.unsigned_abs() as usize
    }
}

impl From<bool> for Lit {
    fn from(value: bool) -> Lit {
        if value { Lit::TRUE } else { Lit::FALSE }
    }
}

impl Not for Lit {
    type Output = Lit;
    fn not(self) -> Lit {
        Lit(-self.0)
    }
}

/// A value for each variable, from variable 1 on. Variables past the end are false.
#[derive(Clone, Debug)]
pub(crate) struct Assignment(pub Vec<bool>);

impl Assignment {
    pub fn holds(&self, lit: Lit) -> bool {
        self.0.get(lit.variable() - 1).is_some_and(|&value| value) == (lit.0 > 0)
    }
}

/// How a formula states thresholds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// As clauses, for SAT solvers.
    Clauses,
    /// As [`Threshold`]s, for SMT solvers.
    Sums,
}

/// `lit` holds exactly when the weights of the true `terms` add up to `at_least` or more.
#[derive(Clone, Debug)]
pub(crate) struct Threshold {
    pub lit: Lit,
    pub terms: Vec<(usize, Lit)>,
    pub at_least: usize,
}

pub(crate) struct Formula {
    pub(super) style: Style,
    pub(super) counters: Counters,
    pub(super) thresholds: Vec<Threshold>,
    variables: i32,
    literals: Vec<Lit>,
    clause_ends: Vec<u32>,
    disjunctions: FxHashMap<Vec<Lit>, Lit>,
    names: Option<Vec<(Lit, String)>>,
    scratch: Vec<Lit>,
}

impl Formula {
    pub fn new(style: Style) -> Self {
        Formula {
            style,
            counters: Counters::default(),
            thresholds: Vec::new(),
            variables: 1,
            literals: vec![Lit::TRUE],
            clause_ends: vec![1],
            disjunctions: FxHashMap::default(),
            names: None,
            scratch: Vec::new(),
        }
    }

    /// A formula that keeps the names of its variables, for people to read.
    pub fn with_names(style: Style) -> Self {
        Formula { names: Some(Vec::new()), ..Formula::new(style) }
    }

    /// A new unconstrained literal. It is negative, as solvers first try to make a variable true.
    pub fn fresh(&mut self) -> Lit {
        !self.variable()
    }

    pub fn variable(&mut self) -> Lit {
        self.variables += 1;
        Lit(self.variables)
    }

    /// A new variable that stands for `name`. The name may hold users' text.
    pub fn named(&mut self, name: impl FnOnce() -> String) -> Lit {
        let lit = self.variable();
        self.describe(lit, name);
        lit
    }

    /// Records what `lit` means, if this formula keeps names.
    pub fn describe(&mut self, lit: Lit, name: impl FnOnce() -> String) {
        if let Some(names) = self.names.as_mut().filter(|_| lit.variable() > 1) {
            names.push((lit, name()));
        }
    }

    /// Requires one of `lits`. No stored clause repeats a variable.
    pub fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let mut clause = std::mem::take(&mut self.scratch);
        clause.clear();
        clause.extend(lits);
        if !self.is_too_large() && simplify_disjunction(&mut clause) {
            self.literals.extend(&clause);
            self.clause_ends.push(self.literals.len() as u32);
        }
        self.scratch = clause;
    }

    pub fn require(&mut self, lit: Lit) {
        self.clause([lit]);
    }

    pub fn implies(&mut self, premise: Lit, conclusion: Lit) {
        self.clause([!premise, conclusion]);
    }

    /// A literal that holds exactly when one of `lits` does.
    pub fn or(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let mut lits: Vec<Lit> = lits.into_iter().collect();
        if !simplify_disjunction(&mut lits) {
            return Lit::TRUE;
        }
        match lits[..] {
            [] => return Lit::FALSE,
            [only] => return only,
            _ if self.is_too_large() => return Lit::FALSE,
            _ => {}
        }
        if let Some(&known) = self.disjunctions.get(&lits) {
            return known;
        }
        let any = self.variable();
        lits.iter().for_each(|&lit| self.implies(lit, any));
        self.clause(lits.iter().copied().chain([!any]));
        self.disjunctions.insert(lits, any);
        any
    }

    /// A literal that holds exactly when all of `lits` do.
    pub fn and(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.or(lits.into_iter().map(Lit::not))
    }

    /// Whether clauses were dropped for lack of room. Such a formula must not be solved or printed.
    pub fn is_too_large(&self) -> bool {
        self.literals.len() > MAX_LITERALS
    }

    pub fn variables(&self) -> usize {
        self.variables as usize
    }

    pub fn clause_count(&self) -> usize {
        self.clause_ends.len()
    }

    /// The clauses in the order of addition, without the first `skip`.
    pub fn clauses_from(&self, skip: usize) -> impl Iterator<Item = &[Lit]> {
        let end = |i: usize| self.clause_ends[i] as usize;
        (skip..self.clause_count()).map(move |i| &self.literals[i.checked_sub(1).map_or(0, end)..end(i)])
    }

    /// Empty unless the style is [`Style::Sums`].
    pub fn thresholds(&self) -> &[Threshold] {
        &self.thresholds
    }

    pub fn names(&self) -> &[(Lit, String)] {
        self.names.as_deref().unwrap_or_default()
    }
}

/// Sorts a disjunction and drops what adds nothing. Returns false if it always holds.
fn simplify_disjunction(lits: &mut Vec<Lit>) -> bool {
    if lits.contains(&Lit::TRUE) {
        return false;
    }
    lits.retain(|&lit| lit != Lit::FALSE);
    lits.sort_unstable_by_key(|lit| (lit.variable(), lit.0));
    lits.dedup();
    lits.windows(2).all(|pair| pair[0] != !pair[1])
}
