//! The four things that an answer can say.

use serde::{Deserialize, Serialize};

/// Whether a property holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// Proved, under the stated fault model.
    Holds,
    /// Refuted by a witness that was checked without the solver.
    Violated,
    /// There is nothing for the property to speak of. This is not a pass.
    Vacuous,
    /// The work was stopped before an answer.
    Unknown,
}

impl Verdict {
    /// The verdict on a conjunction: one violation settles it, and any doubt spoils `Holds`.
    pub(crate) fn of_all(parts: impl IntoIterator<Item = Verdict>) -> Verdict {
        let parts: Vec<Verdict> = parts.into_iter().collect();
        let worst =
            [Verdict::Violated, Verdict::Unknown, Verdict::Vacuous].into_iter().find(|v| parts.contains(v));
        worst.unwrap_or(Verdict::Holds)
    }
}
