//! Proofs and their verification against enumeration.

mod margins;
mod reductions;
mod saved;

use super::api::*;
use crate::checker::evidence::manifest;
use crate::testing::{Case, Oracle, cases, seeded};
use crate::{Configuration, Verdict};
use proptest::prelude::*;
use serde_json::{Value, json};
use std::path::Path;

fn verdict(case: &Case) -> Verdict {
    let oracle = Oracle::new(case);
    match (oracle.tolerated(oracle.league).next(), oracle.is_league(oracle.league)) {
        (None, _) => Verdict::Vacuous,
        (_, true) => Verdict::Holds,
        (_, false) => Verdict::Violated,
    }
}

fn proof(case: &Case, plain: bool) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let options = crate::Options { plain, ..case.options() };
    assert_eq!(prove(&case.system.configuration(), &options, folder.path()).unwrap().unwritten, None);
    folder
}

fn claim(config: &Configuration, folder: &Path) -> Option<VerifiedClaim> {
    verify(config, folder, &Requirements::default()).unwrap().claim
}

fn edit_claim(folder: &Path, edit: impl FnOnce(&mut Value)) {
    let path = folder.join(manifest::FILE);
    let mut manifest: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
    edit(&mut manifest["claim"]);
    std::fs::write(&path, manifest.to_string()).unwrap();
}

/// The fewest faults that break each property, where `claim` says that they are the fewest.
fn minima(claim: &VerifiedClaim) -> [Option<usize>; 2] {
    let split = claim.consistency.as_ref().and_then(|p| p.counterexample.as_ref()).map(|c| &c.faults);
    let starve = claim.availability.as_ref().and_then(|p| p.counterexample.as_ref()).map(|c| &c.faults);
    [split, starve].map(|set| set.filter(|set| set.minimum).map(|set| set.size()))
}

/// `case` under the fault model of `other`.
fn with_faults_of(case: &Case, other: Case) -> Case {
    let faulty = other.faulty.map(|set| set & Oracle::new(case).all);
    Case { system: case.system.clone(), league: case.league, faulty, ..other }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn every_verdict_gets_a_proof_of_what_enumeration_finds(case in cases(8), plain: bool) {
        let oracle = Oracle::new(&case);
        // What has no bearing on the claim may change.
        let mut config = case.system.configuration();
        for (p, process) in config.processes.iter_mut().enumerate() {
            process.name = Some(format!("name {}", 9 - p));
            process.organization = process.organization.take().filter(|_| case.by_organization);
        }
        let claim = claim(&config, proof(&case, plain).path()).unwrap();
        prop_assert_eq!((claim.verdict, Oracle::mask(&claim.league)), (verdict(&case), oracle.league));
        prop_assert_eq!(minima(&claim), oracle.fewest_to_break(oracle.league));
        prop_assert!(!claim.trusts_reductions);
    }

    #[test]
    fn a_proof_covers_another_fault_model_only_if_the_verdict_is_the_same(case in cases(6), other in cases(6)) {
        let (other, folder) = (with_faults_of(&case, other), proof(&case, true));
        let covers = |case: &Case| {
            let requirements = Requirements { faults: Some(case.options().faults), ..Requirements::default() };
            verify(&case.system.configuration(), folder.path(), &requirements).unwrap().claim.is_some()
        };
        prop_assert!(covers(&case));
        prop_assert!(!covers(&other) || verdict(&other) == verdict(&case));
    }

    #[test]
    fn an_edited_claim_passes_only_if_it_is_true(case in cases(6), other in cases(6), plain: bool, edit in 0..4) {
        let (config, folder) = (case.system.configuration(), proof(&case, plain));
        let edited = &mut case.clone();
        edit_claim(folder.path(), |stated| match edit {
            0 => {
                *edited = with_faults_of(&case, other);
                stated["fault_model"] = json!(edited.options().faults);
            }
            1 => {
                let league = Oracle::new(&other).league & Oracle::new(&case).all;
                (edited.league, stated["league"]) = (Some(league), json!(Oracle::ids(league)));
            }
            _ => {
                let status = if edit == 2 { "holds" } else { "vacuous" };
                stated["verdict"] = json!(status);
                (stated["consistency"], stated["availability"]) = (json!({"status": status}), json!({"status": status}));
            }
        });
        if let Some(claim) = claim(&config, folder.path()) {
            let oracle = Oracle::new(edited);
            prop_assert_eq!(claim.verdict, verdict(edited));
            prop_assert_eq!(minima(&claim), oracle.fewest_to_break(oracle.league));
        }
    }
}
