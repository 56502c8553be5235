//! The questions whose answer a proof shows to be "no", each as a textbook formula.

use super::textbook::{SetVars, SplitVars, Textbook};
use crate::Stop;
use crate::logic::Sink;
use crate::model::{Configuration, Faults, ProcessSet, SplitQuery};

/// Is there an admissible fault set that does what is `sought`?
#[derive(Clone)]
pub(crate) struct Question {
    pub faults: Faults,
    pub sought: Sought,
}

#[derive(Clone)]
pub(crate) enum Sought {
    Split(SplitQuery),
    /// This candidate tolerates it, and is not available.
    Unavailable(ProcessSet),
    /// This candidate tolerates it, and has a correct member.
    Tolerated(ProcessSet),
    /// It misses `spared`, and leaves no member of `goal` a survivor. The proof chooses `within` and
    /// `rounds`: with any, such a fault set satisfies the formula.
    Blocking {
        goal: ProcessSet,
        spared: ProcessSet,
        within: ProcessSet,
        rounds: usize,
    },
}

/// The sets that a formula speaks of, for whoever looks for a refutation.
#[derive(Default)]
pub(crate) struct Sets {
    pub faulty: SetVars,
    pub surviving: Option<SetVars>,
    pub split: Option<SplitVars>,
    /// Sets of correct processes, in which somebody is to have no slice.
    pub lacking: Vec<SetVars>,
}

impl Question {
    /// Adds to `formula` what no assignment satisfies unless the answer is "yes".
    pub fn state(&self, config: &Configuration, formula: &mut impl Sink) -> Result<Sets, Stop> {
        let mut book = Textbook { config, formula };
        let mut sets = Sets { faulty: book.fault_set(&self.faults), ..Sets::default() };
        match &self.sought {
            Sought::Split(query) => {
                sets.surviving =
                    query.tolerated_by.as_ref().map(|league| book.tolerated(league, &sets.faulty));
                sets.split = Some(book.apart(&query.roots, &sets.faulty));
            }
            Sought::Unavailable(league) => {
                let [surviving, correct] = book.unavailable(league, &sets.faulty);
                (sets.surviving, sets.lacking) = (Some(surviving), vec![correct]);
            }
            Sought::Tolerated(league) => {
                sets.surviving = Some(book.tolerated(league, &sets.faulty));
                book.some_correct(league, &sets.faulty);
            }
            Sought::Blocking { goal, spared, within, rounds } => {
                spared.iter().for_each(|p| book.formula.clause([!sets.faulty[p]]));
                sets.lacking = book.blocked(goal, within, *rounds, &sets.faulty);
            }
        }
        if formula.is_too_large() { Err(Stop::TooLarge) } else { Ok(sets) }
    }
}
