//! The prover and the textbook inequalities against enumeration, and the checker on damaged proofs.

use super::{Outcome, Prover};
use crate::analysis::Problem;
use crate::budget::Budget;
use crate::checker::cutting_planes::check;
use crate::checker::question::{Question, Sought};
use crate::logic::Linear;
use crate::model::{Configuration, SplitQuery};
use crate::testing::{Case, Mask, Oracle, cases, seeded, tiers};
use fastrand::Rng;
use itertools::Itertools;
use proptest::prelude::*;

/// The refutation, if there is one. With no `trial`, every kind of lemma is brought in at once.
fn refutation(config: &Configuration, question: &Question, trial: u64) -> Option<String> {
    let mut prover = Prover::new(config, question, &Budget::default()).unwrap();
    prover.trial = trial;
    let outcome = prover.search(u64::MAX, &Budget::default()).unwrap();
    let mut proof = Vec::new();
    (outcome == Outcome::Refuted).then(|| prover.write(&mut proof).unwrap())?;
    Some(String::from_utf8(proof).unwrap())
}

fn checked(config: &Configuration, question: &Question, proof: &str) -> Result<(), String> {
    let mut formula = Linear::new();
    question.state(config, &mut formula).unwrap();
    check(formula.inequalities(), formula.variables(), proof.as_bytes(), &Budget::default())
}

/// Each kind of question about `case`, with the fewest faults for which the answer is "yes".
fn questions(config: &Configuration, case: &Case) -> Vec<(Question, Option<usize>)> {
    let (problem, oracle) = (Problem::new(config, &case.options()).unwrap(), Oracle::new(case));
    let (league, [inconsistent, unavailable]) = (problem.league, oracle.fewest_to_break(oracle.league));
    let fewest =
        |does: &dyn Fn(Mask) -> bool| oracle.admissible().filter(|&t| does(t)).map(|t| oracle.cost(t)).min();
    let (spared, within, rounds) = (config.nobody(), config.everybody(), config.len() + 1);
    let all = [
        (Sought::Split(SplitQuery::inconsistency(&league)), inconsistent),
        (
            Sought::Split(SplitQuery { roots: [league.clone(), config.everybody()], tolerated_by: None }),
            fewest(&|t| oracle.splits([oracle.league, oracle.all], t)),
        ),
        (Sought::Unavailable(league.clone()), unavailable),
        (Sought::Tolerated(league.clone()), oracle.tolerated(oracle.league).map(|t| oracle.cost(t)).min()),
        (
            Sought::Blocking { goal: league, spared, within, rounds },
            fewest(&|t| oracle.survivors(t) & oracle.league == 0),
        ),
    ];
    all.map(|(sought, fewest)| (Question { faults: problem.faults.clone(), sought }, fewest)).into()
}

fn at_most(question: &Question, faults: usize) -> Question {
    Question { faults: question.faults.at_most(faults), ..question.clone() }
}

/// There is a solution with `fewest` faults, and a refutation for fewer, which the checker accepts.
fn assert_fewest(config: &Configuration, question: &Question, fewest: Option<usize>, trial: u64) {
    if let Some(fewest) = fewest {
        assert_eq!(refutation(config, &at_most(question, fewest), trial), None);
    }
    if fewest != Some(0) {
        let question = fewest.map_or_else(|| question.clone(), |fewest| at_most(question, fewest - 1));
        assert_eq!(checked(config, &question, &refutation(config, &question, trial).unwrap()), Ok(()));
    }
}

/// `proof` with a word or a line changed, dropped or repeated.
fn damaged(proof: &str, rng: &mut Rng) -> String {
    let separator = if rng.u8(..4) == 0 { "\n" } else { " " };
    let mut parts = proof.split(separator).map(str::to_owned).collect_vec();
    let (place, other) = (rng.usize(..parts.len()), rng.choice(&parts).unwrap().clone());
    let odd = ["0", "-1", "~", "s", "2 d", "3 *", "x1", "~x1", "é", "9223372036854775807"];
    match rng.u8(..6) {
        0 => drop(parts.remove(place)),
        1 => parts.insert(place, other),
        2 => parts[place] = other,
        3 => parts[place] = (*rng.choice(&odd).unwrap()).to_owned(),
        4 => parts[place] = format!("~{}", parts[place]).replace("~~", ""),
        _ => {
            parts[place] =
                parts[place].parse().map_or(other, |n: i64| n.saturating_add(rng.i64(-2..3)).to_string())
        }
    }
    parts.join(separator)
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_formula_is_refuted_exactly_when_enumeration_finds_nothing(case in cases(8), at_once: bool) {
        let config = case.system.configuration();
        for (question, fewest) in questions(&config, &case) {
            assert_fewest(&config, &question, fewest, if at_once { 0 } else { super::TRIAL });
        }
    }

    /// The proof for one fault fewer is as near as a forger can start.
    #[test]
    fn no_damaged_proof_refutes_a_formula_that_has_a_solution(case in cases(6), seed: u64) {
        let (config, rng) = (case.system.configuration(), &mut Rng::with_seed(seed));
        for (question, fewest) in questions(&config, &case) {
            let Some(fewest) = fewest.filter(|&fewest| fewest > 0) else { continue };
            let mut proof = refutation(&config, &at_most(&question, fewest - 1), 0).unwrap();
            let original = proof.clone();
            for attempt in 0..24 {
                prop_assert!(checked(&config, &at_most(&question, fewest), &proof).is_err(), "{proof}");
                proof = damaged(if attempt % 3 == 0 { &original } else { &proof }, rng);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    /// These are too large to enumerate, and large enough for frames, accounts and sizes.
    #[test]
    fn on_tiers_the_prover_agrees_with_the_tuned_path(system in tiers(7), by_organization: bool) {
        let case = Case { by_organization, ..Case::unrestricted(system) };
        let config = case.system.configuration();
        let problem = Problem::new(&config, &case.options()).unwrap();
        let fewest = problem.check().unwrap().consistency.counterexample.map(|split| split.faults.size());
        let sought = Sought::Split(SplitQuery::inconsistency(&problem.league));
        assert_fewest(&config, &Question { faults: problem.faults, sought }, fewest, 0);
    }
}
