//! What every back end must do.

use super::installed::installed;
use super::{Budget, Session, Solver};
use crate::logic::{Assignment, Formula, Lit};
use crate::testing::{cases, seeded};
use crate::{Error, Stop};
use itertools::Itertools;
use proptest::prelude::*;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// The outside solvers that are installed.
fn outside() -> Vec<Solver> {
    let dimacs = Solver::Command(vec!["cadical".to_owned()]);
    let all = [("z3", Solver::Z3), ("cvc5", Solver::Cvc5), ("cadical", dimacs)];
    all.into_iter().filter(|(program, _)| installed(program)).map(|(_, solver)| solver).collect()
}

fn solvers() -> Vec<Solver> {
    [crate::testing::solvers(), outside()].concat()
}

/// Unsatisfiable, and far beyond any solver that reasons by resolution.
pub(super) fn pigeons(formula: &mut Formula, unless: Lit) {
    let holes: Vec<Vec<Lit>> = (0..20).map(|_| (0..21).map(|_| formula.variable()).collect()).collect();
    (0..21).for_each(|pigeon| formula.clause(holes.iter().map(|hole| hole[pigeon]).chain([unless])));
    for [a, b] in holes.iter().flat_map(|hole| hole.iter().array_combinations()) {
        formula.clause([!*a, !*b]);
    }
}

#[test]
fn a_timeout_stops_the_search_and_leaves_the_session_usable() {
    for solver in solvers() {
        let mut session = Session::new(&solver).unwrap();
        let escape = session.formula.variable();
        pigeons(&mut session.formula, escape);
        let budget = Budget::default().with_timeout(Duration::from_millis(100));
        assert_eq!(session.solve(&[!escape], &budget).unwrap_err(), Error::Stopped(Stop::Timeout));
        assert!(session.solve(&[escape], &Budget::default()).unwrap().is_some());
    }
}

#[test]
fn an_interrupt_is_never_an_answer() {
    for solver in solvers() {
        let budget = Budget::default().with_interrupt(Arc::new(AtomicBool::new(true)));
        let result = Session::new(&solver).unwrap().solve(&[], &budget);
        assert_eq!(result.unwrap_err(), Error::Stopped(Stop::Interrupted));
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn growing_formulas_agree_with_truth_tables(
        steps in prop::collection::vec(
            (prop::collection::vec(prop::collection::vec(0..10usize, 1..4), 0..7), prop::collection::vec(0..10usize, 0..3)),
            1..4,
        ),
    ) {
        for solver in solvers() {
            let mut session = Session::new(&solver).unwrap();
            let lits = (0..5).flat_map(|_| { let v = session.formula.variable(); [v, !v] }).collect_vec();
            let mut clauses: Vec<Vec<Lit>> = Vec::new();
            for (added, assumed) in &steps {
                for clause in added {
                    clauses.push(clause.iter().map(|&i| lits[i]).collect());
                    session.formula.clause(clause.iter().map(|&i| lits[i]));
                }
                let assumed = assumed.iter().map(|&i| lits[i]).collect_vec();
                let fits = |a: &Assignment| {
                    assumed.iter().all(|&l| a.holds(l)) && clauses.iter().all(|c| c.iter().any(|&l| a.holds(l)))
                };
                let possible = (0..64).any(|row| fits(&Assignment((0..6).map(|i| row >> i & 1 == 1).collect())));
                let found = session.solve(&assumed, &Budget::default()).unwrap();
                prop_assert_eq!(found.is_some(), possible);
                prop_assert!(found.is_none_or(|a| fits(&a)));
            }
        }
    }

    #[test]
    fn counters_agree_with_arithmetic(
        terms in prop::collection::vec((0..9usize, 0..9usize, any::<bool>(), any::<bool>()), 1..5),
        k in 0..24usize,
        unary_limit in prop::sample::select(vec![0, 1, 3, 128]),
    ) {
        for solver in solvers() {
            let mut session = Session::new(&solver).unwrap();
            let formula = &mut session.formula;
            formula.limit_unary(unary_limit);
            let (mut counts, mut expected) = (Vec::new(), 0);
            for &(value, room, complemented, kept) in &terms {
                let number = formula.number(value + room);
                let pinned = [formula.reaches(number, value), formula.at_most(number, value)];
                let keep = formula.variable();
                pinned.into_iter().chain([if kept { keep } else { !keep }]).for_each(|lit| formula.require(lit));
                let number = if complemented { formula.complement(number) } else { number };
                counts.push(formula.only_if(keep, number));
                expected += usize::from(kept) * if complemented { room } else { value };
            }
            let total = formula.sum(&counts);
            let reached = formula.reaches(total, k);
            let wrong = if expected >= k { !reached } else { reached };
            prop_assert!(session.solve(&[wrong], &Budget::default()).unwrap().is_none());
            let solution = session.solve(&[], &Budget::default()).unwrap().unwrap();
            prop_assert_eq!(session.formula.value(total, &solution), expected);
        }
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn outside_solvers_find_the_minima_of_enumeration(case in cases(7), plain in any::<bool>()) {
        let oracle = crate::testing::Oracle::new(&case);
        for solver in outside() {
            let options = crate::Options { solver, plain, ..case.options() };
            let answer = crate::check(&case.system.configuration(), &options).unwrap();
            let split = answer.consistency.counterexample.map(|c| c.faults.size());
            let starve = answer.availability.counterexample.map(|c| c.faults.size());
            prop_assert_eq!([split, starve], oracle.fewest_to_break(oracle.league));
        }
    }
}
