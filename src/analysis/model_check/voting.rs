//! Model-checks federated voting.

use super::answer::ModelCheck;
use super::relay::Request;
use super::{Checker, chosen};
use crate::Result;
use crate::analysis::{Options, Problem};
use crate::encode::protocol::broadcast::Origin;
use crate::model::Configuration;
use crate::protocol::voting::{GUARANTEES, Voting};
use crate::protocol::{Flaw, Guarantee, Variant};

/// What to check of federated voting. Start from the default and set the fields that differ.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VotingOptions {
    /// The most steps. The default covers every execution.
    pub depth: Option<usize>,
    /// The most values that messages carry. The default covers any number.
    pub values: Option<usize>,
    /// Check only this property.
    pub property: Option<Guarantee>,
    pub(crate) flaw: Option<Flaw>,
}

/// Model-checks federated voting against an adversary that picks the fault set, the votes, the schedule,
/// and all that faulty processes say and claim. Nomination and ballots are not modelled.
///
/// ```
/// use leaguecheck::{Guarantee, Options, Verdict, VotingOptions};
///
/// let three = leaguecheck::read("processes = ['a', 'b', 'c']\ndefault.max_faulty = 1")?.configuration;
/// let answer = leaguecheck::model_check_voting(&three, &VotingOptions::default(), &Options::default())?;
/// assert_eq!(answer.properties[&Guarantee::Agreement].status, Verdict::Violated);
/// # Ok::<(), leaguecheck::Error>(())
/// ```
///
/// # Errors
///
/// If the options name no process, a property of another protocol or no value at all, or the solver
/// cannot be run. Running out of time is the verdict `Unknown`.
pub fn model_check_voting(
    config: &Configuration,
    voting: &VotingOptions,
    options: &Options,
) -> Result<ModelCheck> {
    let VotingOptions { depth, values, property, flaw } = *voting;
    let request = Request::new(Origin::Votes, chosen(&GUARANTEES, property)?, depth, values)?;
    let problem = Problem::new(config, options)?;
    request.answer::<Voting>(Checker::new(&problem, Variant::Corrected, flaw))
}
