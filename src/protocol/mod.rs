//! The broadcast, voting and the register as plain state machines. They are the reference for every trace.

pub(crate) mod broadcast;
#[cfg(test)]
pub(crate) mod explicit;
mod machine;
pub(crate) mod register;
pub(crate) mod relay;
mod value;
mod view;
pub(crate) mod voting;

pub(crate) use machine::{Action, Cast, Machine, OUTSIDE, Refusal, Step};
pub(crate) use value::Value;
pub(crate) use view::{Claim, View};

use serde::{Deserialize, Serialize};

/// Every process keeps a record of every other, so a run of more would not fit in memory.
pub(crate) const MAX_RUNNING: usize = 10_000;

/// Which text of a protocol to run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Variant {
    /// An ANY counts for every value in a blocking set, and an ACK carries its timestamp.
    #[default]
    Corrected,
    /// As in the paper: an ANY counts for no value, and an ACK has no timestamp.
    Printed,
}

/// A property that a protocol promises to the correct members of the candidate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Guarantee {
    /// Voting: no two confirm different values.
    // It sorts first, and the others keep their released numbers.
    Agreement = -1,
    /// Register: every operation completes.
    Termination,
    /// Broadcast: all deliver what a correct sender broadcasts. Voting: all confirm what every correct
    /// process votes for. Register: a read returns the last value written, or one that is being written.
    Validity,
    /// Broadcast: with a correct sender, only what it has broadcast is delivered.
    Integrity,
    /// Broadcast: no two deliver different values.
    Consistency,
    /// Broadcast: if one delivers, all do. Voting: if one confirms, all do.
    Totality,
}

/// A mistake planted in a protocol, so that tests can see the checkers notice it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// A blocking set of READYs or ACCEPTs does not make a process send its own.
    NoAmplification,
    /// A reader accepts a value that the writer never signed.
    NoSignatureCheck,
    /// A reader rejects the initial value, for want of a signature.
    UnsignedInitialValue,
}

impl std::fmt::Display for Variant {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Variant::Corrected => "corrected",
            Variant::Printed => "printed",
        })
    }
}

impl std::fmt::Display for Guarantee {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Guarantee::Agreement => "agreement",
            Guarantee::Termination => "termination",
            Guarantee::Validity => "validity",
            Guarantee::Integrity => "integrity",
            Guarantee::Consistency => "consistency",
            Guarantee::Totality => "totality",
        })
    }
}
