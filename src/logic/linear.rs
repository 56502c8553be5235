//! A conjunction of inequalities. A threshold is a variable and two of them, with no counter.

use super::dimacs::one_line;
use super::{Inequality, Lit, Sink};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::io::{self, Write};

/// About 1 GiB.
const MAX_TERMS: usize = 20_000_000;

/// Its first inequality asserts [`Lit::TRUE`].
pub(crate) struct Linear {
    variables: i32,
    inequalities: Vec<Inequality>,
    terms: usize,
    /// Equal thresholds share their variable.
    thresholds: FxHashMap<Inequality, Lit>,
    /// For the variable of each threshold, where its two inequalities start.
    definitions: FxHashMap<Lit, usize>,
    names: Option<Vec<(Lit, String)>>,
}

impl Linear {
    pub fn new() -> Self {
        let (inequalities, thresholds, definitions) = Default::default();
        let mut formula =
            Linear { variables: 1, inequalities, terms: 0, thresholds, definitions, names: None };
        formula.clause([Lit::TRUE]);
        formula
    }

    /// A formula that keeps the names of its variables, for people to read.
    pub fn with_names() -> Self {
        Linear { names: Some(Vec::new()), ..Linear::new() }
    }

    fn variable(&mut self) -> Lit {
        self.variables += 1;
        Lit::from_dimacs(self.variables)
    }

    /// `None` is an overflow.
    fn add(&mut self, inequality: Option<Inequality>) {
        match inequality.filter(|_| !self.is_too_large()) {
            Some(inequality) => {
                self.terms += inequality.terms().len() + 1;
                self.inequalities.push(inequality);
            }
            None => self.terms = usize::MAX,
        }
    }

    pub fn variables(&self) -> usize {
        self.variables as usize
    }

    pub fn inequalities(&self) -> &[Inequality] {
        &self.inequalities
    }

    /// The position of the inequality that says what follows from `lit`, a threshold or its negation.
    pub fn consequence(&self, lit: Lit) -> Option<usize> {
        self.definitions.get(&lit).copied().or_else(|| self.definitions.get(&!lit).map(|first| first + 1))
    }

    /// Writes `comments`, what each named literal means, and the inequalities, in the OPB format.
    pub fn write_opb(&self, comments: &[String], mut out: impl Write) -> io::Result<()> {
        writeln!(out, "* #variable= {} #constraint= {}", self.variables, self.inequalities.len())?;
        for comment in comments {
            writeln!(out, "* {}", one_line(comment))?;
        }
        for (lit, name) in self.names.iter().flatten().sorted_by_key(|(lit, _)| lit.variable()) {
            writeln!(out, "* {lit} {}", one_line(name))?;
        }
        for inequality in &self.inequalities {
            // Not every reader takes an empty left side.
            writeln!(out, "{}{inequality} ;", if inequality.terms().is_empty() { "0 x1 " } else { "" })?;
        }
        out.flush()
    }
}

impl Sink for Linear {
    fn named(&mut self, name: impl FnOnce() -> String) -> Lit {
        let lit = self.variable();
        self.describe(lit, name);
        lit
    }

    fn describe(&mut self, lit: Lit, name: impl FnOnce() -> String) {
        if let Some(names) = self.names.as_mut().filter(|_| lit.variable() > 1) {
            names.push((lit, name()));
        }
    }

    fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.add(Inequality::at_least(1, lits));
    }

    fn limit(&mut self, lits: &[Lit], max: usize) {
        self.add(Inequality::at_least(lits.len().saturating_sub(max), lits.iter().map(|&lit| !lit)));
    }

    fn at_least(&mut self, k: usize, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let Some(threshold) = Inequality::at_least(k, lits).filter(|_| !self.is_too_large()) else {
            self.add(None);
            return Lit::FALSE;
        };
        if let Some(&known) = self.thresholds.get(&threshold) {
            return known;
        }
        let lit = self.variable();
        self.definitions.insert(lit, self.inequalities.len());
        match threshold.equivalence(lit) {
            Some(both) => both.into_iter().for_each(|half| self.add(Some(half))),
            None => self.add(None),
        }
        self.thresholds.insert(threshold, lit);
        lit
    }

    fn and(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let lits = lits.into_iter().filter(|&lit| lit != Lit::TRUE).collect_vec();
        if lits.contains(&Lit::FALSE) { Lit::FALSE } else { self.at_least(lits.len(), lits) }
    }

    fn is_too_large(&self) -> bool {
        self.terms > MAX_TERMS
    }
}
