//! Formulas in SMT-LIB 2, with thresholds as sums and gates as definitions.

use super::dimacs::one_line;
use super::formula::Threshold;
use super::{Formula, Lit};
use itertools::Itertools;
use std::collections::HashSet;
use std::io::{self, Write};

/// What gives a variable its value.
#[derive(Clone)]
enum Definition<'a> {
    Free,
    Sum(&'a Threshold),
    Any(&'a [Lit]),
}

/// A formula whose gates have been recovered from its clauses. Lists are indexed by variable.
struct Script<'a> {
    definitions: Vec<Definition<'a>>,
    clauses: Vec<&'a [Lit]>,
    /// Each symbol, and whether it stands for the negation of its variable.
    symbols: Vec<(String, bool)>,
}

impl Formula {
    /// Writes a script for people: named literals keep their names, and gates are definitions.
    pub fn write_smtlib(&self, comments: &[String], mut out: impl Write) -> io::Result<()> {
        let mut script = Script::new(self);
        let remarks = script.name(self.names());
        comments.iter().try_for_each(|comment| writeln!(out, "; {}", one_line(comment)))?;
        writeln!(out, "(set-logic QF_LIA)")?;
        for (variable, remark) in remarks.iter().enumerate().skip(2) {
            let symbol = &script.symbols[variable].0;
            match script.body(variable) {
                Some(body) => writeln!(out, "(define-fun {symbol} () Bool {body}){remark}")?,
                None => writeln!(out, "(declare-const {symbol} Bool){remark}")?,
            }
        }
        script.write_query(&[], &mut out)?;
        out.flush()
    }

    /// Writes a script for a solver, which asks for the value of `xN` for each variable N.
    pub fn write_smtlib_query(&self, assumptions: &[Lit], mut out: impl Write) -> io::Result<()> {
        let script = Script::new(self);
        writeln!(out, "(set-option :produce-models true)\n(set-logic QF_LIA)")?;
        writeln!(out, "(declare-const x1 Bool)\n(assert x1)")?;
        for variable in 2..=self.variables() {
            writeln!(out, "(declare-const x{variable} Bool)")?;
            if let Some(body) = script.body(variable) {
                writeln!(out, "(assert (= x{variable} {body}))")?;
            }
        }
        script.write_query(assumptions, &mut out)?;
        writeln!(out, "(get-value ({}))", script.symbols[1..].iter().map(|(symbol, _)| symbol).format(" "))?;
        out.flush()
    }
}

/// `(operator terms...)`, which SMT-LIB allows only for two terms or more.
fn apply(operator: &str, neutral: &str, terms: impl IntoIterator<Item = String>) -> String {
    match &terms.into_iter().collect_vec()[..] {
        [] => neutral.to_owned(),
        [only] => only.clone(),
        terms => format!("({operator} {})", terms.join(" ")),
    }
}

/// The output and inputs of a gate, if `clause` and the last of `before` say just what `or` says.
fn disjunction<'a>(before: &[&[Lit]], clause: &'a [Lit]) -> Option<(usize, &'a [Lit])> {
    let (&not_output, inputs) = clause.split_last()?;
    let implications = &before[before.len().checked_sub(inputs.len())?..];
    let is_gate = inputs.len() > 1
        && not_output.dimacs() < 0
        && inputs.iter().zip(implications).all(|(&input, &implication)| {
            input.variable() < not_output.variable() && implication == [!input, !not_output]
        });
    is_gate.then_some((not_output.variable(), inputs))
}

impl<'a> Script<'a> {
    fn new(formula: &'a Formula) -> Self {
        let mut definitions = vec![Definition::Free; formula.variables() + 1];
        for threshold in formula.thresholds() {
            definitions[threshold.lit.variable()] = Definition::Sum(threshold);
        }
        let mut clauses = Vec::new();
        // The first clause only asserts the constant.
        for clause in formula.clauses_from(1) {
            match disjunction(&clauses, clause) {
                Some((output, inputs)) if matches!(definitions[output], Definition::Free) => {
                    clauses.truncate(clauses.len() - inputs.len());
                    definitions[output] = Definition::Any(inputs);
                }
                _ => clauses.push(clause),
            }
        }
        let symbols = (0..definitions.len()).map(|variable| (format!("x{variable}"), false)).collect();
        Script { definitions, clauses, symbols }
    }

    /// Gives the variables meaningful symbols. Returns a comment for each, with what its symbol omits.
    fn name(&mut self, names: &[(Lit, String)]) -> Vec<String> {
        let names = names.iter().into_group_map_by(|(lit, _)| lit.variable());
        let mut remarks = vec![String::new(); self.symbols.len()];
        let mut taken = HashSet::new();
        for (variable, remark) in remarks.iter_mut().enumerate().skip(2) {
            let Some(names @ [(lit, name), ..]) = names.get(&variable).map(Vec::as_slice) else {
                self.symbols[variable] = self.anonymous(variable);
                continue;
            };
            let keep = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
            let mut symbol: String = name.chars().map(keep).collect();
            // Reserved words and the symbols of `anonymous` stem from no name with a space in it.
            let is_usable = name.contains(' ') && name.starts_with(|c: char| c.is_ascii_alphabetic());
            if !is_usable || !taken.insert(symbol.clone()) {
                symbol = format!("x{variable}.{symbol}");
            }
            if names.len() > 1 || symbol != name.replace(' ', "_") {
                let meanings = names.iter().map(|(other, name)| {
                    format!("{}{}", if other == lit { "" } else { "not: " }, one_line(name))
                });
                *remark = format!(" ; {}", meanings.format("; "));
            }
            self.symbols[variable] = (symbol, lit.dimacs() < 0);
        }
        remarks
    }

    fn anonymous(&self, variable: usize) -> (String, bool) {
        let (kind, negated) = match self.definitions[variable] {
            Definition::Free => ("x", false),
            Definition::Sum(_) => ("enough", false),
            Definition::Any(inputs) if inputs.iter().all(|&lit| self.is_positive(lit)) => ("any", false),
            Definition::Any(_) => ("all", true),
        };
        (format!("{kind}{variable}"), negated)
    }

    fn is_positive(&self, lit: Lit) -> bool {
        (lit.dimacs() < 0) == self.symbols[lit.variable()].1
    }

    fn term(&self, lit: Lit) -> String {
        match (lit.variable(), self.is_positive(lit)) {
            (1, value) => value.to_string(),
            (variable, true) => self.symbols[variable].0.clone(),
            (variable, false) => format!("(not {})", self.symbols[variable].0),
        }
    }

    fn any(&self, lits: &[Lit]) -> String {
        apply("or", "false", lits.iter().map(|&lit| self.term(lit)))
    }

    fn none(&self, lits: &[Lit]) -> String {
        apply("and", "true", lits.iter().map(|&lit| self.term(!lit)))
    }

    /// What the symbol of `variable` equals, unless it is free.
    fn body(&self, variable: usize) -> Option<String> {
        let negated = self.symbols[variable].1;
        match self.definitions[variable] {
            Definition::Free => None,
            Definition::Any(inputs) => Some(if negated { self.none(inputs) } else { self.any(inputs) }),
            Definition::Sum(Threshold { terms, at_least, .. }) => {
                let terms = terms.iter().map(|&(weight, lit)| format!("(ite {} {weight} 0)", self.term(lit)));
                Some(format!("({} {} {at_least})", if negated { "<" } else { ">=" }, apply("+", "0", terms)))
            }
        }
    }

    fn write_query(&self, assumptions: &[Lit], mut out: impl Write) -> io::Result<()> {
        for clause in self.clauses.iter().copied().chain(assumptions.chunks(1)) {
            let (conclusions, premises): (Vec<Lit>, Vec<Lit>) =
                clause.iter().partition(|&&lit| self.is_positive(lit));
            match (&premises[..], &conclusions[..]) {
                ([], _) => writeln!(out, "(assert {})", self.any(&conclusions))?,
                (_, []) => writeln!(out, "(assert (not {}))", self.none(&premises))?,
                _ => writeln!(out, "(assert (=> {} {}))", self.none(&premises), self.any(&conclusions))?,
            }
        }
        writeln!(out, "(check-sat)")
    }
}
