//! The only way from a proof to the tuned encoder: for proofs of format 1, and for a fall-back.
//!
//! Those proofs refute the clauses of version 1, which are what `encode::tuned` builds for these three
//! questions. A change to those clauses must leave a copy of the old ones behind this function.

use crate::checker::question::{Question, Sought};
use crate::encode::Encoder;
use crate::logic::{Formula, Style};
use crate::model::Configuration;

/// `None` for the questions of `analyze`, which have never had such proofs.
pub(super) fn formula(config: &Configuration, question: &Question) -> Option<Formula> {
    let encoder = Encoder { config, faults: &question.faults, plain: false };
    let mut formula = Formula::new(Style::Clauses);
    match &question.sought {
        Sought::Split(query) if query.tolerated_by.is_some() => drop(encoder.split(&mut formula, query)),
        Sought::Unavailable(league) => drop(encoder.unavailable(&mut formula, league)),
        Sought::Tolerated(league) => drop(encoder.tolerated(&mut formula, league)),
        _ => return None,
    }
    Some(formula)
}
