//! A fault set that a candidate does not tolerate. See `encodings/reach.md`.

use super::{Encoded, Encoder, Failures};
use crate::checker::textbook::{SetVars, Textbook};
use crate::logic::{Formula, Lit};
use crate::model::{Configuration, ProcessSet};
use itertools::Itertools;

/// Requires that removing processes without a slice, again and again, removes a correct member.
///
/// With too few rounds this asks for less: that no round so far has stalled.
pub(crate) struct Stranding<'a> {
    config: &'a Configuration,
    league: &'a ProcessSet,
    faulty: SetVars,
    /// Who is left after the last round.
    standing: SetVars,
}

impl Stranding<'_> {
    pub fn deepen(&mut self, formula: &mut Formula) {
        let has_slice = Textbook { config: self.config, formula }.has_slice_in(&self.standing);
        let stranded = self.league.iter().map(|p| formula.and([!self.faulty[p], !self.standing[p]]));
        let mut progress = stranded.collect_vec();
        for (standing, has_slice) in self.standing.iter_mut().zip(has_slice) {
            progress.push(formula.and([*standing, !has_slice]));
            *standing = formula.and([*standing, has_slice]);
        }
        formula.clause(progress);
    }
}

/// `scope` holds every survivor that the league can lean on. A solution is a witness only once the
/// rounds suffice, so check it.
pub(crate) fn untolerated<'a>(
    Encoder { faults, .. }: Encoder,
    formula: &mut Formula,
    config: &'a Configuration,
    league: &'a ProcessSet,
    scope: &ProcessSet,
) -> (Encoded<ProcessSet>, Stranding<'a>) {
    let mut book = Textbook { config, formula };
    let (faulty, cost) = book.admissible(faults);
    book.some_correct(league, &faulty);
    let standing =
        (0..config.len()).map(|p| if scope.contains(p) { !faulty[p] } else { Lit::FALSE }).collect();
    let failures = Failures::textbook(formula, faults, &faulty, cost);
    let mut stranding = Stranding { config, league, faulty, standing };
    stranding.deepen(formula);
    (Encoded::fault_set(failures, 0), stranding)
}
