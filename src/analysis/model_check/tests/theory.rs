//! The model checker against what the league check implies, and its reductions against `--plain`.

use super::{BROADCAST, Job, Question, VOTING, up_to, variants, violated};
use crate::protocol::explicit::tangled_cases;
use crate::testing::{Case, Oracle, seeded};
use crate::{Guarantee, Options, Variant, check};
use proptest::prelude::*;

fn jobs() -> impl Strategy<Value = Job> {
    let from_within = (0..5usize).prop_map(|sender| Job::Broadcast { sender, values: 2 });
    prop_oneof![Just(BROADCAST), from_within, Just(VOTING), up_to(3, 3)]
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn leagues_keep_their_promises_and_reductions_change_no_verdict(
        case in tangled_cases(5),
        variant in variants(),
        job in jobs(),
    ) {
        let (config, oracle) = (case.system.configuration(), Oracle::new(&case));
        let is_register = matches!(job, Job::Register { .. });
        let question = Question { job, variant, flaw: None, bounded: is_register };
        let [tuned, plain] = [false, true].map(|plain| question.symbolic(&config, &Options { plain, ..case.options() }));
        prop_assert_eq!((tuned.verdict, violated(&tuned)), (plain.verdict, violated(&plain)));
        let unrestricted = Oracle::new(&Case { league: case.league, ..Case::unrestricted(case.system.clone()) });
        if (!is_register || variant == Variant::Corrected) && unrestricted.is_league(oracle.league) {
            prop_assert_eq!(violated(&plain), [].into());
        }
    }

    #[test]
    fn agreement_fails_exactly_when_consistency_does(mut case in tangled_cases(5), plain: bool) {
        case.system.rules.iter_mut().flatten().for_each(|(_, in_own_slices)| *in_own_slices = true);
        let oracle = Oracle::new(&case);
        let answer = Question::corrected(VOTING).symbolic(&case.system.configuration(), &Options { plain, ..case.options() });
        let [to_split, _] = oracle.fewest_to_break(oracle.league);
        prop_assert_eq!(violated(&answer).contains(&Guarantee::Agreement), to_split.is_some());
    }

    #[test]
    fn an_attack_has_the_fault_set_of_the_counterexample_if_that_will_do(case in tangled_cases(5), job in jobs()) {
        let (config, question) = (case.system.configuration(), Question::corrected(job));
        let Some(split) = check(&config, &case.options()).unwrap().consistency.counterexample else { return Ok(()) };
        let answer = question.symbolic(&config, &case.options());
        let just_those = Case { faulty: Some(Oracle::mask(&split.faults.faulty)), ..case };
        for property in violated(&question.symbolic(&config, &just_those.options())) {
            prop_assert_eq!(&answer.properties[&property].trace.as_ref().unwrap().faulty, &split.faults.faulty);
        }
    }
}
