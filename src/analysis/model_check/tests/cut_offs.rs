//! Answers with no bound, against an explicit search with more values or operations than the cut-off.

use super::{Job, Question, variants, violated};
use crate::protocol::explicit::{Grain, tangled_cases, under_attack};
use crate::protocol::{Guarantee, OUTSIDE, Variant};
use crate::testing::{Case, System, Tree, seeded};
use proptest::prelude::*;

fn unbounded(job: Job, variant: Variant) -> Question {
    Question { variant, bounded: false, ..Question::corrected(job) }
}

fn relays(sender: usize, values: usize, voting: bool) -> Job {
    if voting { Job::Voting { values } } else { Job::Broadcast { sender, values } }
}

/// `free` processes with the empty slice, who may be ready for anything, and one that needs two of them.
/// It delivers unless all of them differ.
fn two_of(free: usize) -> Case {
    let tree = |threshold, processes| Some((Tree { threshold, processes, inner: Vec::new() }, false));
    let mut rules = vec![tree(0, Vec::new()); free];
    rules.push(tree(2, (0..free).collect()));
    let system = System { rules, organizations: vec![None; free + 1] };
    Case { faulty: Some(0), league: Some(1 | 1 << free), ..Case::unrestricted(system) }
}

#[test]
fn no_fixed_number_of_values_is_enough() {
    for (free, voting) in itertools::iproduct!(3..=5, [false, true]) {
        let case = two_of(free);
        let is_total = |question: Question| {
            let answer = question.symbolic(&case.system.configuration(), &case.options());
            !violated(&answer).contains(&Guarantee::Totality)
        };
        assert!(is_total(Question::corrected(relays(OUTSIDE, free - 1, voting))));
        assert!(!is_total(Question::corrected(relays(OUTSIDE, free, voting))));
        assert!(!is_total(unbounded(relays(OUTSIDE, 0, voting), Variant::Corrected)));
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    /// Three processes have a cut-off of five values.
    #[test]
    fn more_values_than_the_cut_off_show_nothing_new(seed: u64, variant in variants(), sender in 0..6usize, voting: bool) {
        let case = under_attack(2, 1, &mut fastrand::Rng::with_seed(seed));
        unbounded(relays(sender, 6, voting), variant).agreed(&case, Grain::Rule);
    }

    #[test]
    fn more_operations_than_the_cut_off_show_nothing_new(case in tangled_cases(2), many_writes: bool) {
        let (writes, reads) = if many_writes { (4, 1) } else { (2, 3) };
        let job = Job::Register { writes, reads };
        let expected = unbounded(job, Variant::Corrected).agreed(&case, Grain::Rule);
        let one_of_each = Question::corrected(Job::Register { writes: 1, reads: 1 });
        prop_assert_eq!(one_of_each.agreed(&case, Grain::Rule), expected);
    }

    #[test]
    #[ignore = "takes minutes; run it in a release build"]
    fn more_values_show_nothing_new_on_larger_systems(case in tangled_cases(3), variant in variants(), voting: bool) {
        unbounded(relays(OUTSIDE, 6, voting), variant).agreed(&case, Grain::Rule);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn merging_values_loses_no_attack(seed: u64, sender in 0..8usize, voting: bool) {
        let case = under_attack(4, 1, &mut fastrand::Rng::with_seed(seed));
        let question = unbounded(relays(sender, 0, voting), Variant::Printed);
        let [tuned, plain] = [false, true].map(|plain| {
            question.symbolic(&case.system.configuration(), &crate::Options { plain, ..case.options() })
        });
        prop_assert_eq!(violated(&tuned), violated(&plain));
    }

    #[test]
    fn one_write_and_one_read_show_every_attack_on_larger_systems(case in tangled_cases(6)) {
        let [few, many] = [(1, 1), (4, 3)].map(|(writes, reads)| {
            let options = crate::Options { plain: writes > 1, ..case.options() };
            Question::corrected(Job::Register { writes, reads }).symbolic(&case.system.configuration(), &options)
        });
        prop_assert_eq!(violated(&few), violated(&many));
    }
}
