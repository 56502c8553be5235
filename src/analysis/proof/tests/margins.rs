//! Proofs of intersection and the margins against enumeration.

use super::{claim, edit_claim, with_faults_of};
use crate::testing::{Case, Mask, Oracle, cases, seeded};
use crate::{Question, Questions, Requirements, Verdict, VerifiedMargins, prove_margins, verify};
use proptest::prelude::*;
use serde_json::json;

fn proof(case: &Case, process: Option<usize>, plain: bool) -> tempfile::TempDir {
    let (folder, options) = (tempfile::tempdir().unwrap(), crate::Options { plain, ..case.options() });
    let only = vec![Question::Intersection, Question::Splitting, Question::Blocking];
    let questions = Questions { only, process: process.map(|p| format!("p{p}")) };
    let proved = prove_margins(&case.system.configuration(), &questions, &options, folder.path());
    assert_eq!(proved.unwrap().unwritten, None);
    folder
}

/// Whether quorums intersect, and the fewest faults that split and that block.
type Figures = (Verdict, Option<usize>, Option<usize>);

fn enumerated(case: &Case, process: Option<usize>, parted_from: Option<&[String]>) -> Figures {
    let oracle = Oracle::new(case);
    let audience = case.league.unwrap_or(oracle.all);
    let own: Mask = process.map_or(0, |p| 1 << p);
    let goal = if own == 0 { audience } else { own };
    let intersection = match (oracle.survivors(0) & audience, oracle.splits([audience; 2], 0)) {
        (0, _) => Verdict::Vacuous,
        (_, true) => Verdict::Violated,
        (_, false) => Verdict::Holds,
    };
    let fewest =
        |does: &dyn Fn(Mask) -> bool| oracle.admissible().filter(|&t| does(t)).map(|t| oracle.cost(t)).min();
    let roots = [goal, parted_from.map_or(audience, Oracle::mask)];
    (
        intersection,
        fewest(&|t| oracle.splits(roots, t)),
        fewest(&|t| t & own == 0 && oracle.survivors(t) & goal == 0),
    )
}

fn verified(found: &VerifiedMargins) -> Figures {
    let splitting = found.splitting.as_ref().unwrap().counterexample.as_ref().map(|split| &split.faults);
    let blocking = found.blocking.as_ref().unwrap().counterexample.as_ref();
    let [splitting, blocking] =
        [splitting, blocking].map(|set| set.inspect(|set| assert!(set.minimum)).map(|set| set.size()));
    (found.intersection.as_ref().unwrap().status, splitting, blocking)
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn the_margins_get_a_proof_of_what_enumeration_finds(case in cases(7), process in 0..14usize, plain: bool) {
        let process = Some(process).filter(|&p| p < case.system.rules.len());
        let claim = claim(&case.system.configuration(), proof(&case, process, plain).path()).unwrap();
        let found = claim.margins.unwrap();
        prop_assert!(!claim.trusts_reductions);
        prop_assert_eq!(verified(&found), enumerated(&case, process, found.parted_from.as_deref()));
    }

    #[test]
    fn a_required_margin_is_met_only_if_the_network_has_it(case in cases(6), least in 1..4usize, splitting: bool) {
        let (min_splitting, min_blocking) = (splitting.then_some(least), (!splitting).then_some(least));
        let requirements = Requirements { min_splitting, min_blocking, ..Requirements::default() };
        let answer = verify(&case.system.configuration(), proof(&case, None, false).path(), &requirements).unwrap();
        let (_, to_split, to_block) = enumerated(&Case::unrestricted(case.system.clone()), None, None);
        let has_it = if splitting { to_split } else { to_block }.is_none_or(|margin| margin >= least);
        let is_unrestricted = case.league.is_none() && case.options().faults == crate::FaultModel::default();
        prop_assert!(has_it || answer.claim.is_none());
        prop_assert!(!has_it || !is_unrestricted || answer.claim.is_some());
    }

    #[test]
    fn edited_margins_pass_only_if_they_are_true(case in cases(6), other in cases(6), edit in 0..5) {
        let (folder, mut edited) = (proof(&case, None, false), case.clone());
        edit_claim(folder.path(), |stated| match edit {
            0 => {
                edited = with_faults_of(&case, other);
                stated["fault_model"] = json!(edited.options().faults);
            }
            1 => {
                edited.league = other.league.map(|league| league & Oracle::new(&case).all);
                stated["league"] = json!(edited.league.map(Oracle::ids));
            }
            _ => stated[["intersection", "splitting", "blocking"][edit as usize - 2]] = json!({"status": "holds"}),
        });
        if let Some(claim) = claim(&case.system.configuration(), folder.path()) {
            prop_assert_eq!(verified(&claim.margins.unwrap()), enumerated(&edited, None, None));
        }
    }
}
