//! The tuned formulas themselves, at every bound, with no guess to hide a lost witness.

use crate::GroupBy;
use crate::checker::witness;
use crate::encode::{Encoded, Encoder};
use crate::logic::Formula;
use crate::model::{Configuration, Faults, ProcessSet, SplitQuery};
use crate::solver::{Budget, Session, Solver};
use crate::testing::{Case, Mask, Oracle, cases, seeded, subsets, tiers};
use itertools::iproduct;
use proptest::prelude::*;

/// The least bound under which the formula has a solution. `accept` sees each solution's witness,
/// and may strengthen the formula and return false to have it solved again.
fn least_bound<W, X>(
    faults: &Faults,
    unary_limit: usize,
    encode: impl FnOnce(&mut Formula) -> (Encoded<W>, X),
    mut accept: impl FnMut(W, &mut X, &mut Formula) -> bool,
) -> Option<usize> {
    let mut session = Session::new(&Solver::default()).unwrap();
    session.formula.limit_unary(unary_limit);
    let (Encoded { failures, floor, decode }, mut extra) = encode(&mut session.formula);
    (0..=faults.units.len()).find(|&bound| {
        loop {
            let within = session.formula.at_most(failures.cost, bound);
            let Some(solution) = session.solve(&[within], &Budget::default()).unwrap() else { return false };
            let faulty = failures.decode(&session.formula, &solution, faults);
            assert!((floor..=bound).contains(&faults.cost(&faulty)) && faults.admits(&faulty));
            if accept(decode(&session.formula, &solution, faulty).unwrap(), &mut extra, &mut session.formula)
            {
                return true;
            }
        }
    })
}

/// The fewest faults for inconsistency, splitting, unavailability, tolerance, blocking and a quorum.
fn minima(encoder: Encoder, league: &ProcessSet, unary_limit: usize) -> [Option<usize>; 6] {
    let Encoder { config, faults, .. } = encoder;
    let (everybody, nobody) = (config.everybody(), config.nobody());
    let split = |query: SplitQuery| {
        least_bound(
            faults,
            unary_limit,
            |f| (encoder.split(f, &query), ()),
            |split, (), _| {
                witness::split(config, faults, &query, &split).unwrap();
                true
            },
        )
    };
    let sets = |encode: &dyn Fn(&mut Formula) -> Encoded<ProcessSet>| {
        least_bound(faults, unary_limit, |f| (encode(f), ()), |_, (), _| true)
    };
    [
        split(SplitQuery::inconsistency(league)),
        split(SplitQuery { roots: [league.clone(), everybody.clone()], tolerated_by: None }),
        sets(&|f| encoder.unavailable(f, league)),
        sets(&|f| encoder.tolerated(f, league)),
        least_bound(
            faults,
            unary_limit,
            |f| encoder.blocking(f, &everybody, league, &nobody),
            |faulty, rounds, formula| {
                let blocks = config.survivors(&faulty).is_disjoint(league);
                assert!(blocks || rounds.deepen(formula));
                blocks
            },
        ),
        sets(&|f| encoder.holding_a_quorum(f, &everybody)),
    ]
}

fn set_of(config: &Configuration, mask: Mask) -> ProcessSet {
    config.set_where(|p| mask >> p & 1 == 1)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn minima_agree_with_enumeration(case in cases(9), unary_limit in prop::sample::select(vec![0, 2, 128, 128])) {
        let (config, oracle) = (case.system.configuration(), Oracle::new(&case));
        let faults = Faults::resolve(&config, &case.options().faults).unwrap();
        let fewest = |test: &dyn Fn(Mask) -> bool| oracle.admissible().filter(|&t| test(t)).map(|t| oracle.cost(t)).min();
        let [inconsistent, unavailable] = oracle.fewest_to_break(oracle.league);
        let expected = [
            inconsistent,
            fewest(&|t| oracle.splits([oracle.league, oracle.all], t)),
            unavailable,
            oracle.tolerated(oracle.league).map(|t| oracle.cost(t)).min(),
            fewest(&|t| oracle.survivors(t) & oracle.league == 0),
            fewest(&|t| subsets(t).any(|set| set != 0 && oracle.is_inclusive(set, 0))),
        ];
        let encoder = Encoder { config: &config, faults: &faults, plain: false };
        prop_assert_eq!(minima(encoder, &set_of(&config, oracle.league), unary_limit), expected);
    }

    #[test]
    fn a_quorum_keeps_a_root_that_matters(case in cases(8), max in 0..3usize, anchors in any::<u8>()) {
        let case = Case { max_faults: Some(max), faulty: None, ..case };
        let (config, oracle) = (case.system.configuration(), Oracle::new(&case));
        let faults = Faults::resolve(&config, &case.options().faults).unwrap();
        let encoder = Encoder { config: &config, faults: &faults, plain: false };
        let roots = set_of(&config, oracle.league);
        let fewer = encoder.roots_that_matter(&roots, &set_of(&config, anchors.into()));
        prop_assert!(fewer.is_subset(&roots));
        let fewer: Mask = fewer.iter().map(|p| 1 << p).sum();
        for (faulty, set) in iproduct!(oracle.admissible(), 0..=oracle.all) {
            let [kept, before] = [fewer, oracle.league].map(|roots| oracle.is_quorum_of(set, roots & !faulty, faulty));
 prop_assert_eq!(kept, before);
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    /// Frames and prices show their full shape only on more processes than can be enumerated.
    #[test]
    fn minima_agree_with_the_textbook_on_tiers(system in tiers(6), by_organization in any::<bool>()) {
        let config = system.configuration();
        let faults = Faults::unlimited(&config, by_organization.then_some(GroupBy::Organization));
        let league = config.survivors(&config.nobody());
        let [tuned, plain] = [false, true].map(|plain| minima(Encoder { config: &config, faults: &faults, plain }, &league, 128));
        prop_assert_eq!(tuned, plain);
    }
}
