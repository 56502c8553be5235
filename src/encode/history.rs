//! A quorum with few working archives. See `encodings/reach.md`.

use super::{Encoded, Encoder, Failures};
use crate::checker::textbook::{Textbook, members};
use crate::logic::{Assignment, Formula, Lit};
use crate::model::ProcessSet;

/// A quorum within `scope`. The units of its members in `archived` take the role of the faults.
pub(crate) fn quorum_with_archives(
    Encoder { config, faults, .. }: Encoder,
    formula: &mut Formula,
    scope: &ProcessSet,
    archived: &ProcessSet,
) -> Encoded<ProcessSet> {
    let quorum: Vec<Lit> =
        (0..config.len()).map(|p| if scope.contains(p) { formula.fresh() } else { Lit::FALSE }).collect();
    let mut book = Textbook { config, formula };
    let (counted, cost) = book.admissible(faults);
    book.inclusive_up_to(&quorum, &vec![Lit::FALSE; config.len()]);
    formula.clause(quorum.iter().copied());
    archived.iter().for_each(|p| formula.implies(quorum[p], counted[p]));
    let decode = move |_: &Formula, assignment: &Assignment, _| Some(members(&quorum, assignment));
    Encoded {
        failures: Failures::textbook(formula, faults, &counted, cost),
        floor: 0,
        decode: Box::new(decode),
    }
}
