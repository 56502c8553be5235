//! Decides the properties of the broadcast or of voting, and says what the answer covers.

use super::Checker;
use super::answer::{Bounds, ModelCheck, Protocol};
use super::search::{Hunt, SHORTEST_SUCCESS, needs_correct_sender};
use super::story::Narrator;
use crate::analysis::Verdict;
use crate::encode::protocol::broadcast::{Origin, Size};
use crate::encode::protocol::{Goal, Run};
use crate::protocol::broadcast::Relay;
use crate::protocol::{Guarantee, OUTSIDE, Value};
use crate::{Error, Result};

pub(super) struct Request {
    origin: Origin,
    properties: Vec<Guarantee>,
    depth: Option<usize>,
    values: Option<usize>,
}

impl Request {
    pub fn new(
        origin: Origin,
        mut properties: Vec<Guarantee>,
        depth: Option<usize>,
        values: Option<usize>,
    ) -> Result<Request> {
        if values == Some(0) {
            return Err(Error::Input("--values: a run needs at least 1 value".to_owned()));
        }
        // The likeliest attacks come first, so that a hard proof does not keep them from a time limit.
        properties.sort_by_key(|&property| needs_correct_sender(property));
        Ok(Request { origin, properties, depth, values })
    }

    pub fn answer<'a, M: Relay<'a> + Narrator>(self, mut checker: Checker<'a>) -> Result<ModelCheck> {
        let (Checker { problem, subject, .. }, origin) = (&checker, self.origin);
        let (problem, subject) = (*problem, *subject);
        let complete = Size::complete(&subject, origin);
        let values = self.values.unwrap_or(complete.values);
        let size = Size { depth: self.depth.unwrap_or(complete.depth), values }.within(complete);
        let search = |checker: &Checker, goal: Goal| -> Result<Option<Run<M>>> {
            let script = Hunt { problem, subject, origin, size, goal }.run(checker)?;
            Ok(script.map(|script| script.run(&subject)))
        };
        let reaches = |checker: &Checker, goal: Goal| {
            checker.confirm(search(checker, goal)?.as_ref(), |machine, state| {
                let deliveries = state.deliveries(machine.cast());
                match goal {
                    Goal::Succeed => {
                        (state.broadcast || origin == Origin::Votes) && deliveries.contains(&Value::V)
                    }
                    _ => !deliveries.is_empty(),
                }
            })
        };

        let no_fault_set = checker.lacks_fault_set()?;
        let succeeds = checker.attempt(|this| reaches(this, Goal::Succeed))?;
        let delivers = match succeeds {
            Some(false) => checker.attempt(|this| reaches(this, Goal::Deliver))?,
            known => known,
        };
        for property in self.properties {
            let exercised = if needs_correct_sender(property) { succeeds } else { delivers };
            checker.decide(property, exercised, |this| search(this, Goal::Violate(property)))?;
        }

        let (protocol, success) = match origin {
            Origin::Sender(_) => (Protocol::Bracha, "deliver a broadcast value"),
            Origin::Votes => (Protocol::Voting, "confirm a value"),
        };
        let depth = size.depth;
        let bounds =
            Bounds::Steps { depth, complete_depth: complete.depth, values, complete_values: complete.values };
        let mut answer = checker.answer(protocol, bounds, delivers);
        answer.complete = depth == complete.depth && self.values.is_none() && answer.stopped.is_none();
        if let Origin::Sender(sender) = origin {
            answer.sender = (sender != OUTSIDE).then(|| problem.config.id(sender).to_owned());
        }
        let statuses = || answer.properties.values().map(|judgement| judgement.status);
        if !statuses().any(|status| status == Verdict::Vacuous) {
            return Ok(answer);
        }
        let never_correct = delivers == Some(true) && depth >= SHORTEST_SUCCESS;
        // Whoever makes the sender faulty asks about the properties that remain.
        if never_correct && statuses().any(|status| status != Verdict::Vacuous) {
            answer.verdict = Verdict::of_all(statuses().filter(|&status| status != Verdict::Vacuous));
        }
        answer.reason = no_fault_set.or(Some(match never_correct {
            true => {
                "the sender is faulty in every fault set, so nothing is promised about its value".to_owned()
            }
            false => format!("no member can {success} at depth {depth}; that takes {SHORTEST_SUCCESS} steps"),
        }));
        Ok(answer)
    }
}
