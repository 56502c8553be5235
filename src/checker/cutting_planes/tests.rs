//! The checker against truth tables, and on steps that are nearly right.

use super::{Checker, HEADER, check, words};
use crate::budget::Budget;
use crate::logic::{Inequality, Lit, Sum};
use crate::testing::seeded;
use fastrand::Rng;
use itertools::Itertools;
use proptest::prelude::*;

const VARIABLES: usize = 4;

fn formula(lines: &[&str]) -> Vec<Inequality> {
    lines.iter().map(|line| words::inequality(&line.split(' ').collect_vec(), VARIABLES).unwrap()).collect()
}

/// A set and its complement cannot both have two of three members.
fn overlap() -> Vec<Inequality> {
    formula(&["1 x1 1 x2 1 x3 >= 2", "1 ~x1 1 ~x2 1 ~x3 >= 2"])
}

fn checked(formula: &[Inequality], steps: &str, contradiction: usize) -> Result<(), String> {
    let end = format!("output NONE ;\nconclusion UNSAT : {contradiction} ;\nend pseudo-Boolean proof ;");
    check(formula, VARIABLES, format!("{HEADER}\n{steps}\n{end}\n").as_bytes(), &Budget::default())
}

#[test]
fn each_rule_can_lead_to_a_contradiction() {
    let definition = "red 1 x1 1 x2 2 ~x5 >= 2 : x5 -> 0 ;\nred 1 ~x1 1 ~x2 1 x5 >= 1 : x5 -> 1 ;";
    for (steps, contradiction) in [
        ("pol 1 2 + ;", 3),
        ("pol 1 3 * 2 3 * + 2 d s ;", 3),
        ("rup 1 x1 >= 1 : ~ 1 2 ;\nrup >= 1 : 3 2 1 ;", 4),
        ("pol 1 ~x3 + ;\ndel id 3 ;\npol 2 1 + ;", 4),
        (&format!("{definition}\nrup 1 ~x5 >= 1 : ~ 3 2 ;\npol 1 2 + ;"), 6),
    ] {
        assert_eq!(checked(&overlap(), steps, contradiction), Ok(()), "{steps}");
    }
}

#[test]
fn a_wrong_step_is_refused_with_its_line_and_cause() {
    for (steps, cause) in [
        ("pol 1 1 + ;", "line 4: inequality 3 is no contradiction"),
        ("pol 1 3 + ;", "line 2: there is no inequality 3"),
        ("del id 1 ;\npol 1 2 + ;", "line 3: there is no inequality 1"),
        ("pol 1 2 ;", "exactly one"),
        ("pol 1 + ;", "lacks an operand"),
        ("pol 1 2 +", "semicolon"),
        ("pol 1 -1 * ;", "out of range"),
        ("pol 1 0 * ;", "out of range"),
        ("pol 1 0 d ;", "out of range"),
        ("pol 1 -1 d ;", "out of range"),
        ("pol 1 4611686018427387904 * ;", "out of range"),
        ("pol 1 1000000000000000000 * ;", "out of range"),
        ("pol x5 ;", "no variable x5"),
        ("pol ~x0 ;", "no variable x0"),
        ("pol 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 ;", "nested too deeply"),
        ("rup >= 1 : 1 2 ;", "without a conflict"),
        ("rup 1 x1 >= 1 : 1 2 ;", "without a conflict"),
        ("rup >= 1 ;", "no hints"),
        ("rup -1 x1 >= 1 : ~ ;", "out of range"),
        ("rup >= -9223372036854775808 : ~ ;", "out of range"),
        ("red 1 ~x4 >= 1 : x4 -> 0 ;", "not a definition"),
        ("red 1 x1 1 ~x5 >= 2 : x5 -> 0 ;", "not a definition"),
        ("red 1 x1 1 x5 >= 1 : ~x5 -> 0 ;", "not a definition"),
        ("red 1 x1 1 ~x5 >= 1 : x5 -> 0 ;\nred 1 x5 >= 1 : x5 -> 1 ;", "not the converse"),
        ("red 1 x1 1 ~x5 >= 1 : x5 -> 0 ;\npol 1 2 + ;", "no rule that may stand here"),
        ("red 1 x4 >= 1 : x4 -> 1 ;", "no rule that may stand here"),
        ("a >= 1 ;", "no rule that may stand here"),
    ] {
        let refusal = checked(&overlap(), steps, 3).unwrap_err();
        assert!(refusal.contains(cause), "{steps}: {refusal}");
    }
}

#[test]
fn a_proof_must_be_whole() {
    let lines =
        [HEADER, "pol 1 2 + ;", "output NONE ;", "conclusion UNSAT : 3 ;", "end pseudo-Boolean proof ;"];
    let check =
        |lines: &[&str]| check(&overlap(), VARIABLES, lines.join("\n").as_bytes(), &Budget::default());
    assert_eq!(check(&lines), Ok(()));
    for i in 0..lines.len() {
        assert!(check(&lines[..i]).is_err() && check(&[&lines[..i], &lines[i + 1..]].concat()).is_err());
    }
    assert!(check(&[&lines[..], &["pol 1 ;"]].concat()).is_err());
}

/// Bit v − 1 of `row` is the value of variable v.
fn holds(inequality: &Inequality, row: u32) -> bool {
    let is_true = |lit: Lit| (row >> (lit.variable() - 1) & 1 == 1) == (lit.dimacs() > 0);
    inequality.terms().iter().filter(|term| is_true(term.1)).map(|term| term.0).sum::<i64>()
        >= inequality.degree()
}

fn random_literal(variables: usize, rng: &mut Rng) -> Lit {
    Lit::from_dimacs(rng.i32(1..=variables as i32) * if rng.bool() { 1 } else { -1 })
}

fn random_inequality(variables: usize, rng: &mut Rng) -> Inequality {
    let terms = (0..rng.usize(..6)).map(|_| (rng.i64(0..4), random_literal(variables, rng))).collect();
    Sum::new(terms, rng.i64(-1..4)).and_then(Sum::collect).unwrap()
}

/// One or two lines of the right form. Many are no valid step.
fn random_step(variables: usize, newest: usize, rng: &mut Rng) -> Vec<String> {
    let id = |rng: &mut Rng| rng.usize(1..=newest);
    match rng.u8(..8) {
        0..3 => {
            let operation = |rng: &mut Rng| match rng.u8(..6) {
                0 => format!("{} *", rng.i64(-1..5)),
                1 => format!("{} d", rng.i64(-1..5)),
                2 => "s".to_owned(),
                3 => format!("{} +", random_literal(variables, rng)),
                _ => format!("{} +", id(rng)),
            };
            vec![format!("pol {} {} ;", id(rng), (0..rng.usize(..5)).map(|_| operation(rng)).join(" "))]
        }
        3..6 => {
            let hints = (0..rng.usize(..8)).map(|_| id(rng)).join(" ");
            vec![format!("rup {} : ~ {hints} ~ ;", random_inequality(variables, rng))]
        }
        6 if variables < 8 => {
            let new = Lit::from_dimacs(variables as i32 + 1);
            let mut halves = random_inequality(variables, rng).equivalence(new).unwrap();
            if let Some(spoilt) = halves.get_mut(rng.usize(..4)) {
                *spoilt = random_inequality(variables + 1, rng);
            }
            halves.iter().zip(0..).map(|(half, value)| format!("red {half} : {new} -> {value} ;")).collect()
        }
        _ => vec![format!("del id {} ;", id(rng))],
    }
}

/// The checker after `lines`, if it accepts them.
fn after<'a>(formula: &[Inequality], lines: &[String], budget: &'a Budget) -> Option<Checker<'a>> {
    let mut checker = Checker::new(formula, VARIABLES, budget).unwrap();
    lines.iter().try_for_each(|line| checker.line(line)).ok().map(|()| checker)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_accepted_step_loses_a_solution(seed: u64) {
        let (rng, budget) = (&mut Rng::with_seed(seed), Budget::default());
        let formula = (0..3).map(|_| random_inequality(VARIABLES, rng)).collect_vec();
        let mut lines = vec![HEADER.to_owned()];
        let mut checker = after(&formula, &lines, &budget).unwrap();
        let mut derived = Vec::new();
        for _ in 0..40 {
            let longer = [lines.clone(), random_step(checker.variables(), checker.newest, rng)].concat();
            if let Some(next) = after(&formula, &longer, &budget) {
                derived.extend((checker.newest + 1..=next.newest).map(|id| next.known[&id].clone()));
                (lines, checker) = (longer, next);
            }
        }
        prop_assume!(!derived.is_empty());
        for solution in (0..1 << VARIABLES).filter(|&row| formula.iter().all(|given| holds(given, row))) {
            let mut extended = (0..1 << (checker.variables() - VARIABLES)).map(|new| solution | new << VARIABLES);
            prop_assert!(extended.any(|row| derived.iter().all(|fact| holds(fact, row))), "{}", lines.join("\n"));
        }
    }

    #[test]
    fn a_definition_holds_exactly_when_its_variable_says_so(seed: u64) {
        let meaning = random_inequality(VARIABLES, &mut Rng::with_seed(seed));
        let halves = meaning.equivalence(Lit::from_dimacs(VARIABLES as i32 + 1)).unwrap();
        for row in 0..2 << VARIABLES {
            prop_assert_ne!(holds(&meaning.negation().unwrap(), row), holds(&meaning, row));
            let agrees = holds(&meaning, row) == (row >> VARIABLES == 1);
            prop_assert_eq!(halves.iter().all(|half| holds(half, row)), agrees);
        }
    }
}
