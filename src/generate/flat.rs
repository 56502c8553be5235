//! Families in which each process counts processes, with no organizations.

use super::{add, all_but, numbered, part, two_thirds, within_limits};
use crate::model::{Assumptions, Builder, Configuration};
use crate::{Error, Result};
use fastrand::Rng;

/// Everybody assumes that at most `max_faulty` fail; by default the most that leaves a league.
pub fn classic(n: usize, max_faulty: Option<usize>, in_own_slices: bool) -> Result<Configuration> {
    within_limits(n, n)?;
    let threshold = max_faulty.map_or(two_thirds(n), |faulty| n.saturating_sub(faulty));
    if threshold == 0 {
        return Err(Error::Input(format!("--max-faulty must be below the number of processes, {n}")));
    }
    let mut builder = Builder::default();
    let everybody = add(&mut builder, numbered("p", n))?;
    let gate = builder.gate(threshold, everybody, Vec::new());
    builder.processes.iter_mut().for_each(|p| p.assumptions = Some(Assumptions { gate, in_own_slices }));
    Ok(builder.finish())
}

/// Each process drops a share of the others, and needs more than two thirds of those it keeps.
pub fn asymmetric(n: usize, drop: f64, in_own_slices: bool, seed: u64) -> Result<Configuration> {
    within_limits(n, n.saturating_mul(n))?;
    let (mut builder, dropped, rng) = (Builder::default(), part(drop, n - 1)?, &mut Rng::with_seed(seed));
    for p in add(&mut builder, numbered("p", n))? {
        let trusted = all_but(n, Some(p), dropped, rng);
        let gate = builder.gate(two_thirds(trusted.len()), trusted, Vec::new());
        builder.processes[p].assumptions = Some(Assumptions { gate, in_own_slices });
    }
    Ok(builder.finish())
}
