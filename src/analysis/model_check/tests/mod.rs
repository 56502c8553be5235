//! The model checker's verdicts against the explicit search, and against the theory.

mod cut_offs;
mod ratio;
mod theory;

use crate::checker::trace::verify;
use crate::protocol::explicit::{
    Grain, broadcasts, classic, forever, registers, set_of, tangled_cases, violations, votings,
};
use crate::protocol::{Cast, Flaw, OUTSIDE, broadcast, register, voting};
use crate::testing::{Case, Oracle, seeded};
use crate::{
    BroadcastOptions, Configuration, Guarantee, ModelCheck, Options, RegisterOptions, Variant, Verdict,
    VotingOptions, model_check_broadcast, model_check_register, model_check_voting,
};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use std::cell::Cell;
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug)]
enum Job {
    Broadcast { sender: usize, values: usize },
    Voting { values: usize },
    Register { writes: usize, reads: usize },
}

const BROADCAST: Job = Job::Broadcast { sender: OUTSIDE, values: 2 };
const VOTING: Job = Job::Voting { values: 2 };

#[derive(Clone, Copy, Debug)]
struct Question {
    job: Job,
    variant: Variant,
    flaw: Option<Flaw>,
    /// Whether the model checker gets the bounds of `job`. The explicit search always does.
    bounded: bool,
}

impl Question {
    fn corrected(job: Job) -> Question {
        Question { job, variant: Variant::Corrected, flaw: None, bounded: true }
    }

    fn symbolic(self, config: &Configuration, options: &Options) -> ModelCheck {
        let Question { job, variant, flaw, bounded } = self;
        match job {
            Job::Broadcast { sender, values } => {
                let sender = (sender < config.len()).then(|| config.id(sender).to_owned());
                let values = bounded.then_some(values);
                let broadcast = BroadcastOptions { variant, flaw, sender, values, ..Default::default() };
                model_check_broadcast(config, &broadcast, options)
            }
            Job::Voting { values } => {
                let voting = VotingOptions { flaw, values: bounded.then_some(values), ..Default::default() };
                model_check_voting(config, &voting, options)
            }
            Job::Register { writes, reads } => {
                let any = RegisterOptions { variant, flaw, ..Default::default() };
                let register = if bounded { RegisterOptions { writes, reads, bounded, ..any } } else { any };
                model_check_register(config, &register, options)
            }
        }
        .unwrap()
    }

    /// What the explicit search finds violated, and in how many states.
    fn explicit(self, case: &Case, grain: Grain) -> (BTreeSet<Guarantee>, usize) {
        let (config, oracle) = (forever(case.system.configuration()), Oracle::new(case));
        let league = set_of(config, oracle.league);
        let cast = |faulty| Cast {
            flaw: self.flaw,
            ..Cast::new(config, &league, set_of(config, faulty), self.variant)
        };
        let casts = oracle.tolerated(oracle.league).map(cast);
        match self.job {
            Job::Broadcast { sender, values } => {
                let sender = if sender < config.len() { sender } else { OUTSIDE };
                violations(
                    casts.flat_map(|cast| broadcasts(cast, sender, values)),
                    grain,
                    &broadcast::GUARANTEES,
                )
            }
            Job::Voting { values } => {
                violations(casts.flat_map(|cast| votings(cast, values)), grain, &voting::GUARANTEES)
            }
            Job::Register { writes, reads } => violations(
                casts.flat_map(|cast| registers(cast, writes, reads)),
                grain,
                &register::GUARANTEES,
            ),
        }
    }

    /// Asserts that every path of the model checker agrees with the explicit search.
    fn agreed(self, case: &Case, grain: Grain) -> BTreeSet<Guarantee> {
        let (config, oracle) = (case.system.configuration(), Oracle::new(case));
        let (expected, _) = self.explicit(case, grain);
        for options in case.every_path() {
            let answer = self.symbolic(&config, &options);
            assert_eq!(violated(&answer), expected, "{self:?}, {options:?}");
            let verdict = match oracle.tolerated(oracle.league).next() {
                None => Verdict::Vacuous,
                Some(_) if expected.is_empty() => Verdict::Holds,
                Some(_) => Verdict::Violated,
            };
            assert_eq!(answer.verdict, verdict, "{self:?}, {options:?}");
            let traces = answer.properties.values().filter_map(|judgement| judgement.trace.as_ref());
            for trace in traces.filter(|_| self.flaw.is_none()) {
                verify(&config, &serde_json::from_str(trace.itf()).unwrap()).unwrap().unwrap();
            }
        }
        expected
    }
}

fn violated(answer: &ModelCheck) -> BTreeSet<Guarantee> {
    answer
        .properties
        .iter()
        .filter(|(_, judgement)| judgement.status == Verdict::Violated)
        .map(|(&p, _)| p)
        .collect()
}

fn variants() -> impl Strategy<Value = Variant> {
    prop_oneof![Just(Variant::Corrected), Just(Variant::Printed)]
}

/// Compares random cases, of which a fair share must go each way.
fn compare(count: u32, most: usize, grain: Grain, jobs: impl Strategy<Value = Job>) {
    let (runs, attacks) = (Cell::new(0), Cell::new(0));
    let inputs = (tangled_cases(most), variants(), jobs);
    let outcome = TestRunner::new(seeded(count)).run(&inputs, |(case, variant, job)| {
        let violated = Question { variant, ..Question::corrected(job) }.agreed(&case, grain);
        runs.set(runs.get() + 1);
        attacks.set(attacks.get() + usize::from(!violated.is_empty()));
        Ok(())
    });
    outcome.unwrap();
    assert!((10..=90).contains(&(100 * attacks.get() / runs.get())), "{attacks:?} attacks in {runs:?}");
}

fn any_sender() -> impl Strategy<Value = Job> {
    (0..8usize).prop_map(|sender| Job::Broadcast { sender, values: 2 })
}

fn up_to(writes: usize, reads: usize) -> impl Strategy<Value = Job> {
    (1..=writes, 1..=reads).prop_map(|(writes, reads)| Job::Register { writes, reads })
}

#[test]
fn broadcast_verdicts_agree_with_the_explicit_search() {
    compare(12, 3, Grain::Rule, any_sender());
}

#[test]
fn voting_verdicts_agree_with_the_explicit_search() {
    compare(12, 3, Grain::Rule, Just(VOTING));
}

#[test]
fn register_verdicts_agree_with_the_explicit_search() {
    compare(20, 3, Grain::Rule, up_to(3, 1));
}

#[test]
fn register_verdicts_agree_with_a_search_of_single_messages() {
    compare(12, 2, Grain::Message, up_to(2, 1));
}

#[test]
fn register_verdicts_agree_with_a_search_of_several_reads() {
    compare(12, 2, Grain::Rule, up_to(2, 2));
}

#[test]
#[ignore = "takes minutes; run it in a release build"]
fn verdicts_on_larger_systems_agree_with_the_explicit_search() {
    compare(100, 3, Grain::Rule, any_sender());
    compare(100, 3, Grain::Rule, Just(Job::Voting { values: 3 }));
    compare(100, 4, Grain::Rule, up_to(3, 1));
    compare(50, 3, Grain::Rule, up_to(2, 2));
    compare(30, 2, Grain::Message, up_to(2, 2));
}

#[test]
fn a_late_ack_is_found_by_both_checkers() {
    // Two of three with nobody faulty: the ACK that write 1 did not need stands in for one of write 2.
    let case = Case { faulty: Some(0), ..classic(3, 1) };
    for (writes, expected) in [(1, None), (2, Some(Guarantee::Validity))] {
        let question =
            Question { variant: Variant::Printed, ..Question::corrected(Job::Register { writes, reads: 1 }) };
        assert_eq!(question.agreed(&case, Grain::Rule), expected.into_iter().collect());
    }
}

#[test]
fn seeded_flaws_are_caught_by_both_checkers() {
    let register = Job::Register { writes: 1, reads: 1 };
    let flaws = [
        (Flaw::NoAmplification, BROADCAST, Guarantee::Totality),
        (Flaw::NoAmplification, VOTING, Guarantee::Totality),
        (Flaw::NoSignatureCheck, register, Guarantee::Validity),
        (Flaw::UnsignedInitialValue, register, Guarantee::Termination),
    ];
    // Three of four is a league, so only the flaw can be to blame.
    let case = Case { faulty: Some(0b0001), ..classic(4, 1) };
    for (flaw, job, broken) in flaws {
        let sound = Question::corrected(job);
        assert_eq!(sound.symbolic(&case.system.configuration(), &case.options()).verdict, Verdict::Holds);
        assert_eq!(Question { flaw: Some(flaw), ..sound }.agreed(&case, Grain::Rule), [broken].into());
    }
}

#[test]
fn an_interrupt_leaves_every_property_unknown() {
    let config = classic(4, 1).system.configuration();
    let budget = crate::Budget::default().with_interrupt(std::sync::Arc::new(true.into()));
    for job in [BROADCAST, VOTING, Job::Register { writes: 1, reads: 1 }] {
        let answer = Question::corrected(job)
            .symbolic(&config, &Options { budget: budget.clone(), ..Options::default() });
        assert_eq!((answer.stopped, answer.complete), (Some(crate::Stop::Interrupted), false));
        assert!(answer.properties.values().all(|judgement| judgement.status == Verdict::Unknown));
    }
}
