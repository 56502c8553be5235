//! The failure of the cascade property, as it is defined. See `encodings/cascade.md`.

use crate::checker::paper::Stall;
use crate::checker::textbook::{SetVars, Textbook, members};
use crate::encode::{Encoded, Encoder, Failures};
use crate::logic::{Assignment, Formula, Lit, Sink};
use crate::model::ProcessSet;

impl Encoder<'_> {
    /// An admissible, tolerated fault set, a quorum, and a set around it that blocks nobody new.
    pub fn stalled(self, formula: &mut Formula, league: &ProcessSet) -> Encoded<Stall> {
        let mut book = Textbook { config: self.config, formula };
        let (faulty, cost) = book.admissible(self.faults);
        let [roots, quorum, blocked] = Self::stall(&mut book, league, &faulty);

        let failures = Failures::textbook(formula, self.faults, &faulty, cost);
        let decode = move |_: &Formula, assignment: &Assignment, faulty| {
            let root = members(&roots, assignment).iter().next()?;
            Some(Stall {
                faulty,
                root,
                quorum: members(&quorum, assignment),
                blocked: members(&blocked, assignment),
            })
        };
        Encoded { failures, floor: 0, decode: Box::new(decode) }
    }

    /// The same, once there is a fault set. Returns the possible roots, the quorum and the set around it.
    pub fn stall(book: &mut Textbook<impl Sink>, league: &ProcessSet, faulty: &[Lit]) -> [SetVars; 3] {
        book.tolerated(league, faulty);

        let quorum = book.set("quorum");
        let has_slice = book.inclusive_up_to(&quorum, faulty);
        let roots = book.rooted_in(&has_slice, league, faulty);

        let blocked = book.set("blocked");
        let rest: SetVars = blocked.iter().map(|&lit| !lit).collect();
        let has_slice_in_rest = book.has_slice_in(&rest);
        for p in 0..faulty.len() {
            // Q \ T ⊆ B, B ∩ T = ∅, and B blocks nobody outside B ∪ T.
            book.formula.clause([!quorum[p], faulty[p], blocked[p]]);
            book.formula.clause([!blocked[p], !faulty[p]]);
            book.formula.clause([blocked[p], faulty[p], has_slice_in_rest[p]]);
        }
        let unreached: SetVars = league.iter().map(|p| book.formula.and([!faulty[p], !blocked[p]])).collect();
        book.formula.clause(unreached);
        [roots, quorum, blocked]
    }
}
