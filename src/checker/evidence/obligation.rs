//! What is left to show once the witnesses are checked, and the files that show it.

use crate::{FaultSet, Property, Verdict};
use serde::{Deserialize, Serialize};

/// A finding that no witness can show, and that is true if a formula is unsatisfiable.
#[derive(Clone, Copy)]
pub(crate) enum Obligation {
    Holds(Part),
    /// It takes at least this many faults, one or more, to break the property.
    Minimum(Part, usize),
    Vacuous,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Consistency,
    Availability,
    Intersection,
    Splitting,
    Blocking,
}

/// Which formula is refuted, and how.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Method {
    /// The textbook inequalities, in VeriPB's format.
    CuttingPlanes,
    /// The textbook clauses.
    Lrat,
    /// The clauses that the first tuned encoder leaves after its reductions.
    TunedLrat,
}

impl Part {
    const ALL: [Part; 5] =
        [Part::Consistency, Part::Availability, Part::Intersection, Part::Splitting, Part::Blocking];

    pub fn name(self) -> &'static str {
        match self {
            Part::Consistency => "consistency",
            Part::Availability => "availability",
            Part::Intersection => "intersection",
            Part::Splitting => "splitting",
            Part::Blocking => "blocking",
        }
    }
}

impl Obligation {
    /// Every name that the files of a formula and its refutation can have.
    pub fn all_files() -> impl Iterator<Item = String> {
        let all =
            Part::ALL.into_iter().flat_map(|part| [Obligation::Holds(part), Obligation::Minimum(part, 1)]);
        let both = |it: Obligation| [it.files(Method::CuttingPlanes), it.files(Method::Lrat)].concat();
        all.chain([Obligation::Vacuous]).flat_map(both)
    }

    pub fn name(self) -> String {
        match self {
            Obligation::Holds(part) => part.name().to_owned(),
            Obligation::Minimum(part, _) => format!("{}-minimum", part.name()),
            Obligation::Vacuous => "vacuous".to_owned(),
        }
    }

    /// The names of the formula and of its refutation.
    pub fn files(self, method: Method) -> [String; 2] {
        let extensions = if method == Method::CuttingPlanes { ["opb", "pbp"] } else { ["cnf", "lrat"] };
        extensions.map(|extension| format!("{}.{extension}", self.name()))
    }

    pub fn part(self) -> Option<Part> {
        match self {
            Obligation::Holds(part) | Obligation::Minimum(part, _) => Some(part),
            Obligation::Vacuous => None,
        }
    }

    pub fn statement(self) -> String {
        match self {
            Obligation::Holds(part @ (Part::Splitting | Part::Blocking)) => {
                format!("that no admissible set is {}", part.name())
            }
            Obligation::Minimum(part @ (Part::Splitting | Part::Blocking), _) => {
                format!("that no smaller set is {}", part.name())
            }
            Obligation::Holds(part) => format!("that {} holds", part.name()),
            Obligation::Minimum(part, _) => format!("that no fewer faults break {}", part.name()),
            Obligation::Vacuous => "that the verdict is vacuous".to_owned(),
        }
    }
}

/// What is asserted of one property.
#[derive(Clone, Copy)]
pub(crate) struct Stated<'a> {
    pub part: Part,
    pub status: Verdict,
    pub faults: Option<&'a FaultSet>,
}

impl<'a> Stated<'a> {
    pub fn new<C>(part: Part, property: &'a Property<C>, faults: impl Fn(&C) -> &FaultSet) -> Self {
        Stated { part, status: property.status, faults: property.counterexample.as_ref().map(faults) }
    }

    /// `is_exact` is whether only one fault set is admissible.
    pub fn obligation(self, is_exact: bool) -> Option<Obligation> {
        match self.faults {
            // Nothing is smaller than the empty set, or than the only admissible set.
            Some(set) => (set.minimum && set.size() > 0 && !is_exact)
                .then(|| Obligation::Minimum(self.part, set.size())),
            None => (self.status == Verdict::Holds).then_some(Obligation::Holds(self.part)),
        }
    }
}
