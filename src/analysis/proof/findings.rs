//! What a run of `check` found: the witnesses to check, and the formulas that must be refuted.

use crate::checker::witness::{self, ensure};
use crate::encode::Encoder;
use crate::logic::{Formula, Style};
use crate::model::{Configuration, Faults, Pid, ProcessSet, Split, SplitQuery};
use crate::{Check, FaultModel, FaultSet, Inconsistency, Property, Stop, Unavailability, Verdict};
use serde::{Deserialize, Serialize};

/// The part of a [`Check`] that evidence can bear out, under the same keys.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Findings {
    pub verdict: Verdict,
    pub league: Vec<String>,
    #[serde(default)]
    pub fault_model: FaultModel,
    pub consistency: Property<Inconsistency>,
    pub availability: Property<Unavailability>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerated_example: Option<Vec<String>>,
}

/// A candidate and a fault model.
pub(super) struct Scope {
    pub league: ProcessSet,
    pub faults: Faults,
}

/// A finding that no witness can show, and that is true if a formula is unsatisfiable.
#[derive(Clone, Copy)]
pub(super) enum Obligation {
    Holds(Part),
    /// It takes at least this many faults, one or more, to break the property.
    Minimum(Part, usize),
    Vacuous,
}

#[derive(Clone, Copy)]
pub(super) enum Part {
    Consistency,
    Availability,
}

impl Part {
    fn name(self) -> &'static str {
        match self {
            Part::Consistency => "consistency",
            Part::Availability => "availability",
        }
    }
}

impl Obligation {
    /// Every name that the files of a formula and its refutation can have.
    pub fn all_files() -> impl Iterator<Item = String> {
        let parts = [Part::Consistency, Part::Availability].into_iter();
        let all = parts.flat_map(|part| [Obligation::Holds(part), Obligation::Minimum(part, 1)]);
        all.chain([Obligation::Vacuous]).flat_map(Obligation::files)
    }

    /// The names of the formula and of its refutation.
    pub fn files(self) -> [String; 2] {
        let stem = match self {
            Obligation::Holds(part) => part.name().to_owned(),
            Obligation::Minimum(part, _) => format!("{}-minimum", part.name()),
            Obligation::Vacuous => "vacuous".to_owned(),
        };
        [format!("{stem}.cnf"), format!("{stem}.lrat")]
    }

    pub fn statement(self) -> String {
        match self {
            Obligation::Holds(part) => format!("that {} holds", part.name()),
            Obligation::Minimum(part, _) => format!("that no fewer faults break {}", part.name()),
            Obligation::Vacuous => "that the verdict is vacuous".to_owned(),
        }
    }

    /// The formula that is satisfiable exactly when the finding is false.
    pub fn formula(self, config: &Configuration, scope: &Scope, plain: bool) -> Result<Formula, Stop> {
        let faults = match self {
            Obligation::Minimum(_, size) => &scope.faults.at_most(size - 1),
            _ => &scope.faults,
        };
        let (encoder, mut formula) = (Encoder { config, faults, plain }, Formula::new(Style::Clauses));
        match self {
            Obligation::Holds(part) | Obligation::Minimum(part, _) => match part {
                Part::Consistency => {
                    drop(encoder.split(&mut formula, &SplitQuery::inconsistency(&scope.league)))
                }
                Part::Availability => drop(encoder.unavailable(&mut formula, &scope.league)),
            },
            Obligation::Vacuous => drop(encoder.tolerated(&mut formula, &scope.league)),
        }
        if formula.is_too_large() { Err(Stop::TooLarge) } else { Ok(formula) }
    }
}

fn unknown(id: &str) -> String {
    format!("the configuration has no process with the id {id:?}")
}

fn process(config: &Configuration, id: &str) -> Result<Pid, String> {
    config.pid(id).ok_or_else(|| unknown(id))
}

/// Evidence gives exact ids: a name or a prefix could come to mean another process.
pub(super) fn set(config: &Configuration, ids: &[String]) -> Result<ProcessSet, String> {
    let set = config.set_of_ids(ids).map_err(unknown)?;
    ensure(set.len() == ids.len(), "a list names a process twice").map(|()| set)
}

impl Scope {
    pub fn new(config: &Configuration, league: &[String], model: &FaultModel) -> Result<Self, String> {
        let exact = model.faulty.as_ref().map(|ids| set(config, ids)).transpose()?;
        let faults = Faults { max: model.max_faults, exact, ..Faults::unlimited(config, model.faults_by) };
        ensure(faults.exact.iter().all(|exact| faults.admits(exact)), "the fault model contradicts itself")?;
        Ok(Scope { league: set(config, league)?, faults })
    }

    fn faulty(&self, config: &Configuration, claimed: &FaultSet) -> Result<ProcessSet, String> {
        let faulty = set(config, &claimed.faulty)?;
        ensure(
            claimed.groups == self.faults.groups(&faulty),
            "the groups are not those of the faulty processes",
        )?;
        Ok(faulty)
    }

    fn inconsistency(&self, config: &Configuration, claimed: &Inconsistency) -> witness::Checked {
        let split = Split {
            faulty: self.faulty(config, &claimed.faults)?,
            roots: [process(config, &claimed.roots[0])?, process(config, &claimed.roots[1])?],
            quorums: [set(config, &claimed.quorums[0])?, set(config, &claimed.quorums[1])?],
        };
        witness::split(config, &self.faults, &SplitQuery::inconsistency(&self.league), &split)
    }

    fn unavailability(&self, config: &Configuration, claimed: &Unavailability) -> witness::Checked {
        let faulty = self.faulty(config, &claimed.faults)?;
        witness::unavailable(config, &self.faults, &self.league, &faulty, process(config, &claimed.process)?)
    }
}

impl Findings {
    pub fn of(check: &Check) -> Self {
        let mut findings = Findings {
            verdict: check.verdict,
            league: check.league.clone(),
            fault_model: check.fault_model.clone(),
            consistency: check.consistency.clone(),
            availability: check.availability.clone(),
            tolerated_example: check.tolerated_example.clone(),
        };
        findings.drop_lower_bounds();
        findings
    }

    fn parts(&self) -> [(Part, Verdict, Option<&FaultSet>); 2] {
        let Findings { consistency, availability, .. } = self;
        [
            (Part::Consistency, consistency.status, consistency.counterexample.as_ref().map(|c| &c.faults)),
            (
                Part::Availability,
                availability.status,
                availability.counterexample.as_ref().map(|c| &c.faults),
            ),
        ]
    }

    fn fault_set(&mut self, part: Part) -> Option<&mut FaultSet> {
        match part {
            Part::Consistency => self.consistency.counterexample.as_mut().map(|c| &mut c.faults),
            Part::Availability => self.availability.counterexample.as_mut().map(|c| &mut c.faults),
        }
    }

    /// A bound short of the minimum has no evidence. Returns the claims that were dropped.
    pub fn drop_lower_bounds(&mut self) -> Vec<String> {
        let dropped = [Part::Consistency, Part::Availability].into_iter().filter_map(|part| {
            let bound = self.fault_set(part)?.at_least.take()?;
            Some(format!("that it takes {bound} or more faults to break {}", part.name()))
        });
        dropped.collect()
    }

    /// Stops asserting what `obligation` would have shown.
    pub fn withdraw(&mut self, obligation: Obligation) {
        match obligation {
            Obligation::Holds(Part::Consistency) => self.consistency.status = Verdict::Unknown,
            Obligation::Holds(Part::Availability) => self.availability.status = Verdict::Unknown,
            Obligation::Minimum(part, _) => {
                self.fault_set(part).into_iter().for_each(|set| set.minimum = false)
            }
            Obligation::Vacuous => {
                (self.consistency.status, self.availability.status) = (Verdict::Unknown, Verdict::Unknown)
            }
        }
        self.verdict = Verdict::of_all([self.consistency.status, self.availability.status]);
    }

    /// Checks that the findings agree with each other, and each witness against the definitions.
    pub fn check_witnesses(&self, config: &Configuration) -> Result<Scope, String> {
        let parts = self.parts();
        ensure(
            self.verdict == Verdict::of_all(parts.map(|part| part.1)),
            "the verdict does not follow from the properties",
        )?;
        for (_, status, set) in parts {
            ensure(
                (status == Verdict::Violated) == set.is_some(),
                "a property's status and counterexample disagree",
            )?;
            ensure(
                (status == Verdict::Vacuous) == (self.verdict == Verdict::Vacuous),
                "only one property is vacuous",
            )?;
        }
        let scope = Scope::new(config, &self.league, &self.fault_model)?;
        let wrong = |what: &'static str| move |cause: String| format!("{what} is wrong: {cause}");
        if let Some(claimed) = &self.consistency.counterexample {
            scope.inconsistency(config, claimed).map_err(wrong("the counterexample to consistency"))?;
        }
        if let Some(claimed) = &self.availability.counterexample {
            scope.unavailability(config, claimed).map_err(wrong("the counterexample to availability"))?;
        }
        if let Some(ids) = &self.tolerated_example {
            set(config, ids)
                .and_then(|faulty| witness::tolerated(config, &scope.faults, &scope.league, &faulty))
                .map_err(wrong("the example of a tolerated fault set"))?;
        }
        Ok(scope)
    }

    /// What is left to show once the witnesses are checked.
    pub fn obligations(&self) -> Vec<Obligation> {
        if self.verdict == Verdict::Vacuous {
            return vec![Obligation::Vacuous];
        }
        // Nothing is smaller than the empty set, or than the only admissible set.
        let could_be_smaller = |set: &FaultSet| set.size() > 0 && self.fault_model.faulty.is_none();
        let obligation = |(part, status, set): (Part, Verdict, Option<&FaultSet>)| match set {
            Some(set) => {
                (set.minimum && could_be_smaller(set)).then(|| Obligation::Minimum(part, set.size()))
            }
            None => (status == Verdict::Holds).then_some(Obligation::Holds(part)),
        };
        self.parts().into_iter().filter_map(obligation).collect()
    }
}
