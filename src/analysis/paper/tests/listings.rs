//! Tolerated sets and quorums.

use super::*;
use crate::testing::{Case, solvers};
use crate::{
    Budget, Error, Options, QuorumQuery, Sets, Stop, Verdict, maximal_tolerated, quorums, tolerance,
    tolerated,
};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// `sets` gives exactly `expected`, and a listing cut at `limit` says truly how it ended.
fn assert_lists<'a>(
    sets: impl Fn() -> Sets<'a>,
    expected: &[Mask],
    size: impl Fn(Mask) -> usize,
    limit: usize,
) {
    let all = masks(&sets().collect::<Result<Vec<_>, _>>().unwrap());
    assert_eq!(sorted(all.clone()), sorted(expected.to_vec()));
    assert!(all.is_sorted_by_key(|&set| size(set)), "{all:?}");
    let cut = sets().list(limit).unwrap();
    assert_eq!(sorted(masks(&cut.sets)), sorted(all.iter().copied().take(limit)));
    assert_eq!((cut.ending.complete, cut.ending.count), (limit >= all.len(), cut.sets.len()));
}

#[test]
fn tolerated_sets_agree_with_enumeration() {
    explore(
        200,
        (varied_cases(7), 0..6usize),
        &["none", "gaps", "exactly full", "groups"],
        |(case, limit), note| {
            let (config, oracle) = (case.system.configuration(), Oracle::new(&case));
            let expected: Vec<Mask> = oracle.tolerated(oracle.league).collect();
            note("none", expected.is_empty());
            note("gaps", expected.iter().any(|&set| subsets(set).any(|subset| !expected.contains(&subset))));
            note("exactly full", expected.len() == limit && limit > 0);
            note("groups", expected.iter().any(|&set| oracle.cost(set) < set.count_ones() as usize));
            for options in case.every_path() {
                let cost = |set| oracle.cost(set);
                assert_lists(|| tolerated(&config, &options).unwrap().sets, &expected, cost, limit);
                assert_lists(
                    || maximal_tolerated(&config, &options).unwrap().sets,
                    &maximal(&expected),
                    cost,
                    limit,
                );
            }
        },
    );
}

#[test]
fn one_fault_set_is_explained() {
    explore(
        400,
        (varied_cases(7), any::<[Mask; 2]>()),
        &["chain", "holds", "vacuous"],
        |(case, [a, b]), note| {
            let (config, oracle) = (case.system.configuration(), Oracle::new(&case));
            let faulty = a & b & oracle.all;
            let case = Case { faulty: Some(faulty), max_faults: None, by_organization: false, ..case };
            let answer = tolerance(&config, &case.options()).unwrap();
            let (survivors, correct) = (oracle.survivors(faulty), oracle.league & !faulty);
            assert_eq!(Oracle::mask(&answer.satisfied), survivors);
            assert_eq!(Oracle::mask(&answer.unsatisfied), oracle.all & !faulty & !survivors);
            assert_eq!(answer.verdict == Verdict::Vacuous, correct == 0);
            assert_eq!(answer.verdict == Verdict::Violated, correct & !survivors != 0);
            note("holds", answer.verdict == Verdict::Holds);
            note("vacuous", answer.verdict == Verdict::Vacuous);
            let mut fallen = faulty;
            for reason in &answer.reasons {
                let (processes, blockers) =
                    (Oracle::mask(&reason.processes), Oracle::mask(&reason.blocked_by));
                assert!(blockers & !fallen == 0 && processes & fallen == 0);
                assert_eq!(processes & !oracle.blocked_by(blockers), 0);
                assert_eq!(reason.through.as_ref().is_some_and(|p| bit(p) & blockers != 0), blockers != 0);
                note("chain", blockers & !faulty != 0);
                fallen |= processes;
            }
            assert_eq!(fallen, oracle.all & !survivors);
        },
    );
}

fn assert_quorums(
    config: &crate::Configuration,
    mut query: QuorumQuery,
    options: &Options,
    expected: &[Mask],
) {
    let minimal =
        expected.iter().filter(|&&set| expected.iter().all(|&other| other == set || other & !set != 0));
    for (all, expected) in [(false, minimal.copied().collect()), (true, expected.to_vec())] {
        query.all = all;
        let size = |set: Mask| set.count_ones() as usize;
        assert_lists(|| quorums(config, &query, options).unwrap().sets, &expected, size, 2);
    }
}

#[test]
fn quorums_agree_with_enumeration() {
    explore(150, (varied_cases(6), any::<[Mask; 3]>()), &["none", "lies help"], |(case, [p, a, b]), note| {
        let (config, oracle) = (case.system.configuration(), Oracle::new(&case));
        let (p, faulty) = (p as usize % config.len(), (a % 3 > 0).then_some((a >> 8) & b & oracle.all));
        let expected = oracle.quorums(1 << p, faulty.unwrap_or(0));
        note("none", expected.is_empty());
        note("lies help", expected != oracle.quorums(1 << p, 0));
        for options in (Case { faulty, ..Case::unrestricted(case.system) }).every_path() {
            assert_quorums(&config, QuorumQuery::of(format!("p{p}")), &options, &expected);
        }
    });
}

#[test]
fn quorums_in_a_view_agree_with_enumeration() {
    let wanted = ["liar", "reworded", "unheard", "stranger", "quorums"];
    explore(150, (varied_systems(5), any::<u64>()), &wanted, |(mut truth, seed), note| {
        let (rng, config) = (&mut Rng::with_seed(seed), truth.configuration());
        let p = rng.usize(..config.len());
        if rng.bool() {
            truth.rules.push(None);
            truth.organizations.push(None);
        }
        let mut heard = System::random(truth.rules.len(), rng);
        for (claim, rule) in heard.rules.iter_mut().zip(&truth.rules) {
            match (rng.u8(..8), rule.clone()) {
                (0, _) => *claim = None,
                (1, Some((tree, own))) => {
                    note("reworded", true);
                    *claim = Some((Tree { threshold: 1, processes: Vec::new(), inner: vec![tree] }, own));
                }
                (2 | 3, _) | (_, None) => {}
                (_, rule) => *claim = rule,
            }
        }
        let case = Case::unrestricted(truth);
        let (truly, as_heard) = (Oracle::new(&case), Oracle::new(&Case::unrestricted(heard.clone())));
        let domain: Mask =
            heard.rules.iter().enumerate().map(|(q, rule)| Mask::from(rule.is_some()) << q).sum();
        let liars = domain & truly.rooted.iter().zip(&as_heard.rooted).fold(0, |liars, (a, b)| liars | a ^ b);
        let is_quorum =
            |&set: &Mask| truly.rooted[set as usize] >> p & 1 == 1 && as_heard.is_inclusive(set, 0);
        let expected: Vec<Mask> = subsets(domain).filter(is_quorum).collect();
        note("liar", liars != 0);
        note("unheard", domain != truly.all);
        note("stranger", expected.iter().any(|set| set >> config.len() != 0));
        note("quorums", !expected.is_empty());

        let view = heard.configuration();
        let query = QuorumQuery { view: Some(&view), ..QuorumQuery::of(format!("p{p}")) };
        for options in case.every_path() {
            let answer = quorums(&config, &query, &options).unwrap();
            assert_eq!(Oracle::mask(&answer.resilient_for), liars);
            assert_eq!(Oracle::mask(&answer.unheard), truly.all & !domain);
            assert_quorums(&config, query.clone(), &options, &expected);
        }
    });
}

/// Eleven processes that each need only themselves, so that none is the twin of another.
fn loners() -> crate::Configuration {
    crate::formats::parse(&(0..11).map(|p| format!("process.p{p}.slices = [['p{p}']]\n")).collect::<String>())
        .unwrap()
}

#[test]
fn listings_go_on_past_their_look_ahead() {
    let config = loners();
    for solver in solvers() {
        let options = Options { solver, ..Options::default() };
        let query = QuorumQuery { all: true, ..QuorumQuery::of("p0") };
        let first = quorums(&config, &query, &options).unwrap().sets.list(10).unwrap().ending;
        assert!(!first.complete && !first.smallest_first);
        let all = quorums(&config, &query, &options).unwrap().sets.list(1 << 10).unwrap();
        assert!(
            all.ending.complete && all.sets.len() == 1 << 10 && all.sets.windows(2).all(|w| w[0] != w[1])
        );
        let sets: Vec<_> = tolerated(&config, &options).unwrap().sets.map(Result::unwrap).collect();
        assert!(sets.len() == (1 << 11) - 1 && sets.is_sorted_by_key(Vec::len));
    }
}

#[test]
fn an_interrupted_listing_keeps_what_it_found() {
    let (config, flag) = (loners(), Arc::new(AtomicBool::new(false)));
    let options =
        Options { budget: Budget::default().with_interrupt(Arc::clone(&flag)), ..Options::default() };
    let ending = tolerated(&config, &options).unwrap().sets.stream(usize::MAX, |set| {
        flag.store(!set.is_empty(), Ordering::Relaxed);
        std::ops::ControlFlow::Continue(())
    });
    let ending = ending.unwrap();
    assert_eq!((ending.count, ending.complete, ending.stopped), (12, false, Some(Stop::Interrupted)));
    let items: Vec<_> = tolerated(&config, &options).unwrap().sets.collect();
    assert_eq!(items, [Err(Error::Stopped(Stop::Interrupted))]);
}
