//! Every step that the prover takes, and the VeriPB proof made of those that turn out to be needed.

use super::derivation::{Derivation, Fact, Id, Operation};
use crate::checker::cutting_planes::HEADER;
use crate::logic::{Inequality, Lit};
use itertools::Itertools;
use std::io::{self, Write};
use std::rc::Rc;

/// Steps that have had their last use are deleted in batches of this size, to bound a checker's memory.
const DELETIONS: usize = 1000;

enum Step {
    Given,
    /// The two halves of a definition follow each other.
    Defined {
        lit: Lit,
        half: Rc<Inequality>,
        is_converse: bool,
    },
    Computed(Box<[Operation]>),
    /// A clause whose negation makes the hints propagate to a conflict.
    Propagated {
        clause: Box<[Lit]>,
        hints: Box<[Id]>,
    },
}

pub(super) struct Log {
    steps: Vec<Step>,
    /// For each variable that the log defines, its first step. Those of the formula have none.
    definitions: Vec<Option<Id>>,
    /// The numbers held, as a measure of memory.
    pub size: usize,
}

impl Log {
    pub fn new(inequalities: usize, variables: usize) -> Self {
        let steps = (0..inequalities).map(|_| Step::Given).collect();
        Log { steps, definitions: vec![None; variables + 1], size: 0 }
    }

    fn push(&mut self, step: Step) -> Id {
        self.steps.push(step);
        (self.steps.len() - 1) as Id
    }

    pub fn keep(&mut self, derivation: Derivation) -> Option<Fact> {
        let (says, operations) = derivation.finish()?;
        self.size += 4 * operations.len();
        Some(Fact { id: self.push(Step::Computed(operations.into())), says: says.into() })
    }

    pub fn propagated(&mut self, clause: &[Lit], hints: &[Id]) -> Id {
        self.size += clause.len() + hints.len();
        self.push(Step::Propagated { clause: clause.into(), hints: hints.into() })
    }

    /// A new variable that holds exactly when `meaning` does, with what follows from it and from its negation.
    pub fn define(&mut self, meaning: &Inequality) -> Option<(Lit, [Fact; 2])> {
        let lit = Lit::from_dimacs(self.definitions.len().try_into().ok()?);
        let [first, second] = meaning.equivalence(lit)?.map(Rc::new);
        self.definitions.push(Some(self.steps.len() as Id));
        let facts = [(first, false), (second, true)].map(|(half, is_converse)| Fact {
            id: self.push(Step::Defined { lit, half: half.clone(), is_converse }),
            says: half,
        });
        Some((lit, facts))
    }

    /// The steps that `id` cites, and those that define its variables.
    fn premises(&self, id: usize, mut visit: impl FnMut(Id)) {
        let mut defined = |lit: Lit| self.definitions[lit.variable()].into_iter().flat_map(|id| [id, id + 1]);
        match &self.steps[id] {
            Step::Given => {}
            Step::Defined { lit, half, .. } => {
                half.terms().iter().map(|term| term.1).chain([*lit]).flat_map(&mut defined).for_each(visit)
            }
            Step::Computed(operations) => operations.iter().for_each(|operation| match *operation {
                Operation::Add(_, id) => visit(id),
                Operation::AddLiteral(_, lit) => defined(lit).for_each(&mut visit),
                Operation::Divide(_) | Operation::Saturate => {}
            }),
            Step::Propagated { clause, hints } => {
                clause.iter().copied().flat_map(defined).chain(hints.iter().copied()).for_each(visit)
            }
        }
    }

    /// Writes the steps that lead to `contradiction`, with steps and variables numbered anew.
    pub fn write(&self, contradiction: Id, mut out: impl Write) -> io::Result<()> {
        let last = contradiction as usize;
        let mut last_use: Vec<Option<Id>> = vec![None; self.steps.len()];
        last_use[last] = Some(Id::MAX);
        for id in (0..=last).rev() {
            if last_use[id].is_some() {
                self.premises(id, |premise| _ = last_use[premise as usize].get_or_insert(id as Id));
            }
        }
        let is_written = |id: usize| last_use[id].is_some() || matches!(self.steps[id], Step::Given);
        let names = Names {
            steps: ranks((0..self.steps.len()).map(is_written)),
            variables: ranks(
                self.definitions[1..].iter().map(|id| id.is_none_or(|id| is_written(id as usize))),
            ),
        };

        writeln!(out, "{HEADER}")?;
        let mut spent = Vec::new();
        for id in (0..=last).filter(|&id| last_use[id].is_some()) {
            names.write(&self.steps[id], &mut out)?;
            self.premises(id, |premise| {
                let is_derived = !matches!(self.steps[premise as usize], Step::Given | Step::Defined { .. });
                if is_derived && last_use[premise as usize] == Some(id as Id) {
                    spent.push(names.steps[premise as usize]);
                }
            });
            if spent.len() >= DELETIONS {
                writeln!(out, "del id {} ;", spent.drain(..).sorted_unstable().dedup().format(" "))?;
            }
        }
        writeln!(
            out,
            "output NONE ;\nconclusion UNSAT : {} ;\nend pseudo-Boolean proof ;",
            names.steps[last]
        )?;
        out.flush()
    }
}

/// For each item, how many up to it are kept.
fn ranks(kept: impl Iterator<Item = bool>) -> Vec<i32> {
    kept.scan(0, |rank, is_kept| {
        *rank += i32::from(is_kept);
        Some(*rank)
    })
    .collect()
}

struct Names {
    steps: Vec<i32>,
    variables: Vec<i32>,
}

impl Names {
    fn lit(&self, lit: Lit) -> Lit {
        Lit::from_dimacs(lit.dimacs().signum() * self.variables[lit.variable() - 1])
    }

    fn write(&self, step: &Step, out: &mut impl Write) -> io::Result<()> {
        match step {
            Step::Given => return Ok(()),
            Step::Defined { lit, half, is_converse } => {
                write!(out, "red")?;
                half.terms()
                    .iter()
                    .try_for_each(|&(weight, lit)| write!(out, " {weight} {}", self.lit(lit)))?;
                write!(out, " >= {} : {} -> {}", half.degree(), self.lit(*lit), u8::from(*is_converse))?;
            }
            Step::Computed(operations) => {
                write!(out, "pol")?;
                for (i, operation) in operations.iter().enumerate() {
                    match *operation {
                        Operation::Add(_, id) => write!(out, " {}", self.steps[id as usize])?,
                        Operation::AddLiteral(_, lit) => write!(out, " {}", self.lit(lit))?,
                        Operation::Divide(divisor) => write!(out, " {divisor} d")?,
                        Operation::Saturate => write!(out, " s")?,
                    }
                    if let Operation::Add(factor, _) | Operation::AddLiteral(factor, _) = *operation {
                        (factor > 1).then(|| write!(out, " {factor} *")).transpose()?;
                        (i > 0).then(|| write!(out, " +")).transpose()?;
                    }
                }
            }
            Step::Propagated { clause, hints } => {
                write!(out, "rup")?;
                clause.iter().try_for_each(|&lit| write!(out, " 1 {}", self.lit(lit)))?;
                write!(out, " >= 1 : ~")?;
                hints.iter().try_for_each(|&id| write!(out, " {}", self.steps[id as usize]))?;
            }
        }
        writeln!(out, " ;")
    }
}
