//! The counting search alone, against enumeration and against the solver alone.

mod systems;

use super::{Counting, Goal, Placement, Plan};
use crate::checker::witness;
use crate::model::{Configuration, Faults, GroupBy, ProcessSet, Split, SplitQuery};
use crate::search::{Problem, Search, quorum_search};
use crate::solver::Budget;
use crate::testing::{Case, Mask, Oracle, cases, seeded, solvers, subsets};
use crate::{Options, Solver};
use fastrand::Rng;
use itertools::Itertools;
use proptest::prelude::*;
use systems::{irregular, irregular_cases};

fn set(config: &Configuration, mask: Mask) -> ProcessSet {
    config.set_where(|p| mask >> p & 1 == 1)
}

/// The least cost by counting, in short turns. Each placement, the walk's too, must pass `check`.
fn fewest(goal: Goal, check: impl Fn(Placement)) -> Option<usize> {
    let (faults, budget) = (goal.faults, Budget::default());
    let voters = goal.config.cores().concat();
    let mut counting = Counting::new(Plan::new(goal, &voters).unwrap());
    let ceiling = faults.max.unwrap_or(faults.units.len());
    counting.wander(ceiling, 5_000, &budget).into_iter().for_each(&check);
    while counting.floor() <= ceiling {
        if let Some(found) = counting.advance(ceiling, 3_000, false, &budget).unwrap() {
            assert_eq!(faults.cost(&found.paid), counting.floor());
            check(found);
            return Some(counting.floor());
        }
        if let [first, second] = &mut counting.lanes
            && second.is_idle()
        {
            first.share_with(second);
        }
    }
    None
}

fn fewest_to_split(config: &Configuration, faults: &Faults, query: &SplitQuery) -> Option<usize> {
    fewest(Goal::split(config, faults, query), |Placement { paid, quorums }| {
        let root = |side: usize| {
            (&(&config.with_slice_in(&quorums[side]) & &query.roots[side]) - &paid).iter().next()
        };
        let roots = [0, 1].map(|side| root(side).unwrap());
        witness::split(config, faults, query, &Split { faulty: paid, roots, quorums }).unwrap();
    })
}

fn smallest_quorum(config: &Configuration, faults: &Faults) -> Option<usize> {
    fewest(Goal::quorum(config, faults, &config.everybody()), |Placement { paid, quorums }| {
        witness::quorum(config, &quorums[0]).unwrap();
        assert!(quorums[0].is_subset(&paid));
    })
}

fn agrees_with_enumeration(case: &Case, process: usize) -> Result<(), TestCaseError> {
    let (config, oracle) = (case.system.configuration(), Oracle::new(case));
    let faults = Faults::resolve(&config, &case.options().faults).unwrap();
    let league = oracle.league;
    let query = SplitQuery::inconsistency(&set(&config, league));
    let splitting = oracle.tolerated(league).filter(|&t| oracle.splits([league; 2], t));
    prop_assert_eq!(fewest_to_split(&config, &faults, &query), splitting.map(|t| oracle.cost(t)).min());

    for roots in [[case.league.unwrap_or(oracle.all); 2], [1 << (process % config.len()), league]] {
        let query = SplitQuery { roots: roots.map(|roots| set(&config, roots)), tolerated_by: None };
        let mut by_cost = oracle.admissible().sorted_by_key(|&t| oracle.cost(t));
        let expected = by_cost.find(|&t| oracle.splits(roots, t)).map(|t| oracle.cost(t));
        prop_assert_eq!(fewest_to_split(&config, &faults, &query), expected, "{:?}", query);
    }

    let quorums = subsets(oracle.all).filter(|&set| set != 0 && oracle.is_inclusive(set, 0));
    let grouped = Faults::unlimited(&config, faults.by);
    prop_assert_eq!(smallest_quorum(&config, &grouped), quorums.map(|set| oracle.cost(set)).min());
    Ok(())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn odd_shapes_agree_with_enumeration(case in cases(7), process in 0..8usize) {
        agrees_with_enumeration(&case, process)?;
    }

    #[test]
    fn irregular_systems_agree_with_enumeration(case in irregular_cases(8), process in 0..8usize) {
        agrees_with_enumeration(&case, process)?;
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn larger_systems_agree_with_the_solver(n in 11..=17usize, seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let config = irregular(n, rng).configuration();
        let mut options = Options { solver: solvers().pop().unwrap(), ..Options::default() };
        options.faults.faults_by = (rng.u8(..3) == 0).then_some(GroupBy::Organization);
        let alone = Problem::new(&config, &options).unwrap();
        let shared = Problem { solver: Solver::Auto, ..alone.clone() };
        let narrowed = &alone.league & &config.set_where(|p| p % 4 != 0);
        let splitting = SplitQuery { roots: [config.everybody(), config.everybody()], tolerated_by: None };
        for query in [SplitQuery::inconsistency(&alone.league), SplitQuery::inconsistency(&narrowed), splitting] {
            let [expected, raced] = [&alone, &shared].map(|problem| {
                let best = problem.split_search(&query).unwrap().smallest(&problem.budget).unwrap();
                best.map(|best| (best.cost, best.is_minimum()))
            });
            prop_assert_eq!(fewest_to_split(&config, &alone.faults, &query).map(|cost| (cost, true)), expected);
            prop_assert_eq!(raced, expected);
        }
        let [expected, raced] = [&alone, &shared].map(|problem| {
            let best = quorum_search(problem, config.cores().concat()).unwrap().smallest(&problem.budget).unwrap();
            best.map(|best| best.cost)
        });
        prop_assert_eq!([smallest_quorum(&config, &alone.faults), raced], [expected; 2]);
    }
}
