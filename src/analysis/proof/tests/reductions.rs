//! What becomes of a proof when a reduction is wrong, or is all that there is.

use super::super::prove::findings;
use super::super::refutation::Turns;
use super::super::write::write_proof;
use super::claim;
use crate::analysis::Problem;
use crate::encode::overpriced;
use crate::formats::parse;
use crate::render::proof::text;
use crate::{Configuration, Error, Options, Requirements, Solver, Verdict, check, prove, verify};
use std::fs;
use std::path::Path;

const ONLY_THE_REDUCTIONS: Turns =
    Turns { cutting_planes: 0, textbook: 0, tuned: u64::MAX, before_fallback: 0 };

/// Each process expects two faults, which takes seven for a league.
fn classic(processes: usize) -> Configuration {
    let ids = &["a", "b", "c", "d", "e", "f", "g"][..processes];
    parse(&format!("processes = {ids:?}\ndefault.max_faulty = 2")).unwrap()
}

/// With a named back end and one fault set, no guess or other search comes before the tuned formula.
fn two_faults() -> Options {
    let mut options = Options { solver: Solver::Varisat, ..Options::default() };
    options.faults.faulty = Some(vec!["a".to_owned(), "b".to_owned()]);
    options
}

fn written(config: &Configuration, turns: Turns, folder: &Path) -> crate::Result<Vec<String>> {
    let problem = Problem::new(config, &two_faults())?;
    write_proof(&problem, findings(&problem.check()?), None, turns, folder)
}

#[test]
fn no_proof_of_a_broken_reductions_false_verdict_verifies() {
    // Two sets of four among six may share only two processes, so this is no league.
    let (config, scratch) = (classic(6), tempfile::tempdir().unwrap());
    let folder = scratch.path().join("proof");
    assert_eq!(check(&config, &two_faults()).unwrap().verdict, Verdict::Violated);
    overpriced(|| {
        assert_eq!(check(&config, &two_faults()).unwrap().verdict, Verdict::Holds);
        let by_resolution = Turns { cutting_planes: 0, ..Turns::default() };
        let attempts = [
            prove(&config, &two_faults(), &folder).map(drop),
            written(&config, by_resolution, &folder).map(drop),
        ];
        for attempt in attempts {
            assert!(matches!(attempt, Err(Error::Internal(cause)) if cause.contains("contradicted")));
            assert!(!folder.exists());
        }

        // A proof that is forced to lean on the broken code is refused by `--plain`, whatever it calls itself.
        written(&config, ONLY_THE_REDUCTIONS, &folder).unwrap();
        let plain = Requirements { plain: true, ..Requirements::default() };
        assert_eq!(verify(&config, &folder, &plain).unwrap().verdict, Verdict::Violated);
        let manifest = fs::read_to_string(folder.join("manifest.json")).unwrap();
        fs::write(folder.join("manifest.json"), manifest.replace("tuned-lrat", "lrat")).unwrap();
        assert_eq!(claim(&config, &folder), None);
        fs::write(folder.join("manifest.json"), manifest).unwrap();
    });
    assert_eq!(claim(&config, &folder), None);
}

#[test]
fn a_proof_that_falls_back_says_so_in_its_first_line() {
    let (config, folder) = (classic(7), tempfile::tempdir().unwrap());
    let left = written(&config, ONLY_THE_REDUCTIONS, folder.path()).unwrap();
    assert_eq!(left, ["that consistency holds", "that availability holds"]);
    let answer = verify(&config, folder.path(), &Requirements::default()).unwrap();
    assert!(answer.claim.as_ref().unwrap().trusts_reductions);
    assert!(text(&config, &answer).lines().next().unwrap().contains("if the reductions are right"));
}

#[test]
fn resolution_on_the_textbook_clauses_comes_before_the_reductions() {
    let (config, folder) = (classic(7), tempfile::tempdir().unwrap());
    assert!(
        written(&config, Turns { cutting_planes: 0, ..Turns::default() }, folder.path()).unwrap().is_empty()
    );
    let claim = claim(&config, folder.path()).unwrap();
    assert!(!claim.trusts_reductions && claim.trusted.contains(&"the LRAT checker".to_owned()));
}
