//! Leaves out the roots that cannot do without a correct member of a core. See `encodings/cutting.md`.
//!
//! Only searches use this, so a proof does not trust it.

use super::prices::{Feat, Prices};
use super::quotient::{Failing, Quotient};
use crate::encode::Encoder;
use crate::model::ProcessSet;
use itertools::Itertools;

/// Bounds the work on long chains of trust. Stopping early only keeps more roots.
const MAX_ROUNDS: usize = 8;

impl Encoder<'_> {
    /// Some of `roots`, such that under an admissible fault set, any quorum of a correct one of `roots`
    /// is also a quorum of a correct one of these. Any `anchors` are sound, and the cores serve best.
    pub fn roots_that_matter(self, roots: &ProcessSet, anchors: &ProcessSet) -> ProcessSet {
        let anchors = anchors & roots;
        let Some(max) = self.faults.max.filter(|_| anchors != *roots) else { return roots.clone() };
        let mut quotient = Quotient::new(self, &self.config.reachable_from(roots), &[&anchors]);
        let failing = quotient.classes.iter().map(|class| class.failing).collect_vec();
        // The classes that may have a correct member in a quorum that has no correct anchor.
        let mut free = (0..failing.len()).filter(|&c| !quotient.classes[c].is_in(&anchors)).collect_vec();
        free.iter().for_each(|&c| quotient.classes[c].failing = Failing::Fixed(true));
        for _ in 0..MAX_ROUNDS {
            let price = Prices::new(&quotient, Feat::Meet).of_node;
            let leaning = free.extract_if(.., |c| price[quotient.classes[*c].rule] > max).collect_vec();
            if leaning.is_empty() {
                break;
            }
            leaning.into_iter().for_each(|c| quotient.classes[c].failing = failing[c]);
        }
        let free = self.config.set(free.iter().flat_map(|&c| &quotient.classes[c].members).copied());
        &anchors | &(&free & roots)
    }
}
