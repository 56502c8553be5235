//! Generators that favour the shapes on which reductions go wrong.

use super::Mask;
use crate::model::{Assumptions, Builder, Configuration, GateId};
use crate::{Candidate, GroupBy, Options};
use fastrand::Rng;
use proptest::prelude::*;

/// A threshold tree, kept apart from the model so that the oracle shares no code with it.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub threshold: usize,
    pub processes: Vec<usize>,
    pub inner: Vec<Tree>,
}

/// Process `i` is called `p{i}`. With at most ten processes, it is also `Pid` i.
#[derive(Clone, Debug)]
pub(crate) struct System {
    /// Each process's tree and whether it is in its own slices, or `None` if it is unknown.
    pub rules: Vec<Option<(Tree, bool)>>,
    pub organizations: Vec<Option<usize>>,
}

/// A system with a candidate and a fault model.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub system: System,
    /// `None` for the default.
    pub league: Option<Mask>,
    pub max_faults: Option<usize>,
    pub by_organization: bool,
    pub faulty: Option<Mask>,
}

/// Systems of 1 to `most` processes.
pub(crate) fn systems(most: usize) -> impl Strategy<Value = System> {
    (1..=most, 1..=most, any::<u64>())
        .prop_map(|(a, b, seed)| System::random(a.max(b), &mut Rng::with_seed(seed)))
}

/// Systems of 1 to `most` processes, under every kind of candidate and fault model.
pub(crate) fn cases(most: usize) -> impl Strategy<Value = Case> {
    (systems(most), any::<u64>()).prop_map(|(system, seed)| {
        let rng = &mut Rng::with_seed(seed);
        let n = system.rules.len();
        let mut subset = |percent: u8| (0..n).filter(|_| rng.u8(..100) < percent).map(|p| 1 << p).sum();
        let (league, faulty) = (subset(75), subset(20));
        let exact = rng.u8(..8) == 0;
        Case {
            system,
            league: (rng.u8(..5) < 2).then_some(league),
            max_faults: (!exact && rng.u8(..3) == 0).then(|| rng.usize(..4)),
            by_organization: !exact && rng.u8(..4) == 0,
            faulty: exact.then_some(faulty),
        }
    })
}

/// Three to `most` organizations of unequal size, each of which trusts most of the others.
pub(crate) fn tiers(most: usize) -> impl Strategy<Value = System> {
    (3..=most, any::<u64>()).prop_map(|(count, seed)| {
        let rng = &mut Rng::with_seed(seed);
        let mut system = System { rules: Vec::new(), organizations: Vec::new() };
        let mut blocks = Vec::new();
        for _ in 0..count {
            let (first, size) = (system.organizations.len(), rng.choice([1, 2, 3, 3, 3, 4]).unwrap());
            // Now and then one group spans two organizations.
            system
                .organizations
                .resize(first + size, Some(blocks.len() - usize::from(first > 0 && rng.u8(..6) == 0)));
            blocks.push(Tree {
                threshold: threshold(size, rng),
                processes: (first..first + size).collect(),
                inner: Vec::new(),
            });
        }
        for block in &blocks {
            system
                .rules
                .resize(system.rules.len() + block.processes.len(), Some((tree(&blocks, 95, 1, rng), true)));
        }
        system
    })
}

fn threshold(width: usize, rng: &mut Rng) -> usize {
    match rng.u8(..20) {
        0 => rng.usize(..=width + 1),
        1..=3 => rng.usize(1..=width.max(1)),
        4..=9 => width / 2 + 1,
        10..=17 => width - width.saturating_sub(1) / 3,
        _ => width,
    }
}

/// A tree over most of the blocks, each of them nested or listed flat.
fn tree(blocks: &[Tree], nested: u8, depth: usize, rng: &mut Rng) -> Tree {
    let (mut processes, mut inner) = (Vec::new(), Vec::new());
    let kept = rng.choice([60, 85, 100]).unwrap();
    for block in blocks {
        match (rng.u8(..100) < kept, rng.u8(..100) < nested && block.processes.len() > 1) {
            (false, _) => {}
            (true, true) => inner.push(block.clone()),
            (true, false) => processes.extend(&block.processes),
        }
    }
    match rng.u8(..16) {
        0 | 1 if depth > 0 => inner.push(tree(blocks, nested, depth - 1, rng)),
        2 => drop(processes.pop()),
        3 => processes.push(rng.choice(blocks).unwrap().processes[0]),
        4 => inner.extend(inner.first().cloned()),
        _ => {}
    }
    Tree { threshold: threshold(processes.len() + inner.len(), rng), processes, inner }
}

impl System {
    /// Blocks of twins that share a few trees, with the odd process that differs from its block.
    pub fn random(n: usize, rng: &mut Rng) -> System {
        let mut order: Vec<usize> = (0..n).collect();
        rng.shuffle(&mut order);
        let largest = rng.choice([1, 2, 3, 3, 5]).unwrap();
        let mut blocks = Vec::new();
        while !order.is_empty() {
            let processes = order
                .split_off(order.len().saturating_sub(rng.usize(1..=largest).max(rng.usize(..=largest))));
            blocks.push(Tree { threshold: threshold(processes.len(), rng), processes, inner: Vec::new() });
        }
        let nested = rng.choice([0, 60, 100, 100]).unwrap();
        let trees: Vec<Tree> =
            (0..rng.usize(1..=blocks.len() + 1)).map(|_| tree(&blocks, nested, 2, rng)).collect();
        let own = rng.choice([0, 50, 100, 100]).unwrap();
        let rule = |rng: &mut Rng| {
            (rng.u8(..14) > 0).then(|| (rng.choice(&trees).unwrap().clone(), rng.u8(..100) < own))
        };

        let mut system = System { rules: vec![None; n], organizations: vec![None; n] };
        for (b, block) in blocks.iter().enumerate() {
            let shared = rule(rng);
            let organization = [None, Some(0), Some(b), Some(b), Some(b)][rng.usize(..5)];
            for &p in &block.processes {
                system.rules[p] = if rng.u8(..10) == 0 { rule(rng) } else { shared.clone() };
                system.organizations[p] = if rng.u8(..10) == 0 { Some(rng.usize(..2)) } else { organization };
            }
        }
        if rng.u8(..6) == 0 {
            // As on MobileCoin, each process lists only the others.
            for (p, (tree, _)) in
                system.rules.iter_mut().enumerate().filter_map(|(p, rule)| Some((p, rule.as_mut()?)))
            {
                if let Some(own) = tree.processes.iter().position(|&q| q == p) {
                    tree.processes.remove(own);
                    tree.threshold = tree.threshold.saturating_sub(1);
                }
            }
        }
        system
    }

    pub fn configuration(&self) -> Configuration {
        fn gate(tree: &Tree, builder: &mut Builder) -> GateId {
            let inner = tree.inner.iter().map(|inner| gate(inner, builder)).collect();
            builder.gate(tree.threshold, tree.processes.clone(), inner)
        }
        let mut builder = Builder::default();
        for (rule, organization) in self.rules.iter().zip(&self.organizations) {
            let p = builder.process(&format!("p{}", builder.processes.len())).unwrap();
            builder.processes[p].organization = organization.map(|o| format!("org{o}"));
            builder.processes[p].assumptions = rule
                .as_ref()
                .map(|(tree, own)| Assumptions { gate: gate(tree, &mut builder), in_own_slices: *own });
        }
        builder.finish()
    }
}

impl Case {
    /// The default candidate under the unrestricted fault model.
    pub fn unrestricted(system: System) -> Case {
        Case { system, league: None, max_faults: None, by_organization: false, faulty: None }
    }

    pub fn options(&self) -> Options {
        let league =
            self.league.map_or(Candidate::Default, |league| Candidate::Named(super::Oracle::ids(league)));
        let mut options = Options { league, ..Options::default() };
        options.faults.max_faults = self.max_faults;
        options.faults.faults_by = self.by_organization.then_some(GroupBy::Organization);
        options.faults.faulty = self.faulty.map(super::Oracle::ids);
        options
    }

    /// The options for each linked solver, tuned and plain.
    pub fn every_path(&self) -> impl Iterator<Item = Options> {
        let options = self.options();
        let paths = super::solvers().into_iter().flat_map(|solver| [(solver.clone(), false), (solver, true)]);
        paths.map(move |(solver, plain)| Options { solver, plain, ..options.clone() })
    }
}
