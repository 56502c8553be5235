//! Model-checks the reliable broadcast.

use super::answer::ModelCheck;
use super::relay::Request;
use super::{Checker, chosen};
use crate::Result;
use crate::analysis::{Options, Problem};
use crate::encode::protocol::broadcast::Origin;
use crate::model::Configuration;
use crate::protocol::broadcast::{Broadcast, GUARANTEES};
use crate::protocol::{Flaw, Guarantee, OUTSIDE, Variant};

/// What to check of the broadcast. Start from the default and set the fields that differ.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BroadcastOptions {
    /// The text of the protocol.
    pub variant: Variant,
    /// The process that broadcasts. By default it is outside the configuration, is correct or faulty
    /// as the adversary likes, and does not count towards a fault limit.
    pub sender: Option<String>,
    /// The most steps. The default covers every execution.
    pub depth: Option<usize>,
    /// The most values that messages carry. The default covers any number.
    pub values: Option<usize>,
    /// Check only this property.
    pub property: Option<Guarantee>,
    pub(crate) flaw: Option<Flaw>,
}

/// Model-checks the reliable broadcast against an adversary that picks the fault set, the schedule,
/// and all that faulty processes say and claim.
///
/// ```
/// use leaguecheck::{BroadcastOptions, Guarantee, Options, Verdict};
///
/// let three = leaguecheck::read("processes = ['a', 'b', 'c']\ndefault.max_faulty = 1")?.configuration;
/// let answer = leaguecheck::model_check_broadcast(&three, &BroadcastOptions::default(), &Options::default())?;
/// assert_eq!(answer.properties[&Guarantee::Consistency].status, Verdict::Violated);
/// # Ok::<(), leaguecheck::Error>(())
/// ```
///
/// # Errors
///
/// If the options name no process, a property of another protocol or no value at all, or the solver
/// cannot be run. Running out of time is the verdict `Unknown`.
pub fn model_check_broadcast(
    config: &Configuration,
    broadcast: &BroadcastOptions,
    options: &Options,
) -> Result<ModelCheck> {
    let properties = chosen(&GUARANTEES, broadcast.property)?;
    let sender =
        broadcast.sender.as_deref().map_or(Ok(OUTSIDE), |name| config.resolve_one(name, "--sender"))?;
    let request = Request::new(Origin::Sender(sender), properties, broadcast.depth, broadcast.values)?;
    let problem = Problem::new(config, options)?;
    request.answer::<Broadcast>(Checker::new(&problem, broadcast.variant, broadcast.flaw))
}
