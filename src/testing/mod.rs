//! Random small systems, and the definitions evaluated on them by enumeration.

mod oracle;
mod systems;

pub(crate) use oracle::{Mask, Oracle, subsets};
pub(crate) use systems::{Case, System, Tree, cases, systems, tiers};

use crate::Solver;
use proptest::test_runner::{Config, RngSeed};

/// A fixed seed, so that every run tries the same inputs. `PROPTEST_SCALE` multiplies their number.
pub(crate) fn seeded(cases: u32) -> Config {
    let scale = std::env::var("PROPTEST_SCALE").map_or(1, |n| n.parse().expect("a number"));
    Config {
        cases: cases * scale,
        rng_seed: RngSeed::Fixed(2022),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The solvers that are linked in.
pub(crate) fn solvers() -> Vec<Solver> {
    [Solver::Varisat].into_iter().chain(cfg!(feature = "cadical").then_some(Solver::Cadical)).collect()
}
