//! The checker against truth tables, on varisat's refutations and on damaged ones.

use super::check;
use crate::logic::{Formula, Style};
use crate::solver::{Budget, refute};
use crate::testing::seeded;
use fastrand::Rng;
use itertools::Itertools;
use proptest::prelude::*;

type Clauses = Vec<Vec<i32>>;

const VARIABLES: usize = 8;

/// Random clauses near the threshold of satisfiability, with repeated, unit and empty ones.
fn random_formula(rng: &mut Rng) -> Formula {
    let mut formula = Formula::new(Style::Clauses);
    let mut lits = (1..VARIABLES).map(|_| formula.variable()).collect_vec();
    let short = rng.choice([0, 0, 5, 30]).unwrap();
    for _ in 0..rng.usize(10..70) {
        let width = if rng.u8(..100) < short { rng.usize(1..=2) } else { 3 };
        let width = if rng.u16(..1000) == 0 { 0 } else { width };
        rng.shuffle(&mut lits);
        let clause = lits[..width].iter().map(|&lit| if rng.bool() { lit } else { !lit }).collect_vec();
        (0..rng.choice([1, 1, 1, 2]).unwrap()).for_each(|_| formula.clause(clause.iter().copied()));
    }
    formula
}

fn clauses(formula: &Formula) -> Clauses {
    formula.clauses_from(0).map(|clause| clause.iter().map(|lit| lit.dimacs()).collect()).collect()
}

fn holds(clause: &[i32], row: u32) -> bool {
    clause.iter().any(|&lit| (row >> (lit.abs() - 1) & 1 == 1) == (lit > 0))
}

fn is_satisfiable(clauses: &Clauses) -> bool {
    (0..1 << VARIABLES).any(|row| clauses.iter().all(|clause| holds(clause, row)))
}

fn refutation(formula: &Formula) -> Option<String> {
    let mut proof = Vec::new();
    let refuted = refute(formula, std::io::Cursor::new(Vec::new()), u64::MAX, &mut proof, &Budget::default())
        .unwrap()
        .unwrap();
    refuted.then(|| String::from_utf8(proof).unwrap())
}

fn refuted_formula(rng: &mut Rng) -> (Clauses, String) {
    let formulas = std::iter::repeat_with(|| random_formula(rng));
    formulas.filter_map(|formula| Some((clauses(&formula), refutation(&formula)?))).next().unwrap()
}

/// `proof` with one word changed, dropped or added.
fn mutated(proof: &str, rng: &mut Rng) -> String {
    let mut words = proof.replace('\n', " \n ").split(' ').map(str::to_owned).collect_vec();
    let place = rng.usize(..words.len());
    let odd = ["0", "-0", "d", "\n", "é", "-2147483648", "2147483647", "9223372036854775807", "1e99"];
    match rng.u8(..6) {
        0 => drop(words.remove(place)),
        1 => words[place] = format!("-{}", words[place]).replace("--", ""),
        2 => words[place] = rng.i32(-9..90).to_string(),
        3 => words[place] = rng.choice(odd).unwrap().to_owned(),
        4 => words.insert(place, rng.i32(-9..90).to_string()),
        _ => words.swap(place, place.saturating_sub(1)),
    }
    words.join(" ")
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn exactly_the_unsatisfiable_formulas_get_a_refutation_that_checks(seed: u64) {
        let formula = random_formula(&mut Rng::with_seed(seed));
        let checked = refutation(&formula).map(|proof| check(clauses(&formula), proof.as_bytes()).map(drop));
        prop_assert_eq!(checked, (!is_satisfiable(&clauses(&formula))).then_some(Ok(())));
    }

    #[test]
    fn every_step_and_every_byte_is_needed(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let (clauses, proof) = refuted_formula(rng);
        let mut lines = proof.lines().collect_vec();
        lines.remove(rng.usize(..lines.len()));
        prop_assert!(check(clauses.clone(), lines.join("\n").as_bytes()).is_err());
        prop_assert!(check(clauses, &proof.as_bytes()[..rng.usize(..proof.len() - 1)]).is_err());
    }

    /// A mutation may leave a valid proof. A second, naive checker says whether it has.
    #[test]
    fn a_mutated_proof_passes_only_if_each_step_still_follows_from_its_hints(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let (clauses, proof) = refuted_formula(rng);
        for proof in (0..8).map(|_| mutated(&proof, rng)) {
            if check(clauses.clone(), proof.as_bytes()).is_err() {
                continue;
            }
            let mut known: std::collections::HashMap<i64, Vec<i32>> = (1..).zip(clauses.clone()).collect();
            for line in proof.lines().filter(|line| !line.trim().is_empty()) {
                let numbers = line.split_whitespace().map(|word| word.parse::<i64>().unwrap()).collect_vec();
                let (lits, hints, _) = numbers[1..].split(|&n| n == 0).collect_tuple().unwrap();
                let clause = lits.iter().map(|&lit| lit as i32).collect_vec();
                let allowed = |&row: &u32| hints.iter().all(|hint| holds(&known[hint], row));
                prop_assert!((0..1 << VARIABLES).filter(allowed).all(|row| holds(&clause, row)));
                known.insert(numbers[0], clause);
            }
        }
    }

    #[test]
    fn no_refutation_of_a_satisfiable_formula_passes(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let (mut clauses, proof) = refuted_formula(rng);
        // The least change that lets one row through keeps the proof as nearly right as can be.
        let broken = |row: u32| clauses.iter().filter(|clause| !holds(clause, row)).count();
        let row = (0..1 << VARIABLES).min_by_key(|&row| (broken(row), rng.u8(..))).unwrap();
        for clause in clauses.iter_mut().filter(|clause| !holds(clause, row)) {
            let variable = rng.i32(1..=VARIABLES as i32);
            clause.retain(|lit| lit.abs() != variable);
            clause.push(if holds(&[variable], row) { variable } else { -variable });
        }
        prop_assert!(is_satisfiable(&clauses));
        for proof in (0..8).map(|_| mutated(&proof, rng)).chain([proof.clone()]) {
            prop_assert!(check(clauses.clone(), proof.as_bytes()).is_err());
        }
    }
}

#[test]
fn each_rule_of_the_format_is_enforced() {
    let check = |proof: &str| check([vec![1, 2], vec![1, -2], vec![-1, 2], vec![-1, -2]], proof.as_bytes());
    assert_eq!(check("5 1 0 1 2 0\r\n5 d 1 2 0\n\n9 0 5 3 4 0"), Ok(2));
    for (proof, cause) in [
        ("", "ends before the empty clause"),
        ("5 1 0 1 2 0\n", "ends before the empty clause"),
        ("5 0 0\n", "no hints"),
        ("5 0\n", "no hints"),
        ("5 1 0 1 2\n", "does not end with 0"),
        ("4 1 0 1 2 0\n", "not above"),
        ("5 1 0 1 2 0\n5 d 5 0\n5 1 0 1 2 0\n", "not above"),
        ("5 1 0 5 0\n", "no clause 5"),
        ("5 1 0 -1 2 0\n", "no clause -1"),
        ("4 d 1 0\n5 1 0 1 2 0\n", "line 2: there is no clause 1"),
        ("4 d 7 0\n", "no clause 7 to delete"),
        ("5 0 1 2 0\n", "clause 1 forces nothing"),
        ("5 1 0 1 1 2 0\n", "clause 1 forces nothing"),
        ("5 1 0 1 0\n", "without a false clause"),
        ("5 1 0 1 2 3 0\n", "before the last hint"),
        ("5 1 -1 0 1 0\n", "listed twice"),
        ("5 2000000000 0 1 2 0\n", "not in the formula"),
        ("5 -0 1 0 1 2 0\n", "not in the formula"),
        ("5 99999999999 0 1 2 0\n", "not a number"),
        ("5 1 0 1 2 0\n6 0 5 3 4 0\n7 0 6 0\n", "goes on after"),
    ] {
        assert!(check(proof).is_err_and(|error| error.contains(cause)), "{proof:?}: {:?}", check(proof));
    }
}

#[test]
fn a_long_refutation_deletes_spent_steps_and_still_checks() {
    let mut formula = Formula::new(Style::Clauses);
    let holes = (0..7).map(|_| (0..8).map(|_| formula.variable()).collect_vec()).collect_vec();
    (0..8).for_each(|pigeon| formula.clause(holes.iter().map(|hole| hole[pigeon])));
    for [a, b] in holes.iter().flat_map(|hole| hole.iter().array_combinations()) {
        formula.clause([!*a, !*b]);
    }
    let proof = refutation(&formula).unwrap();
    assert!(proof.contains(" d "));
    check(clauses(&formula), proof.as_bytes()).unwrap();
}
