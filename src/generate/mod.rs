//! Seeded families of configurations, for tests and benchmarks. The same seed gives the same configuration.
//!
//! ```
//! use leaguecheck::generate::Tier;
//!
//! assert_eq!(Tier::new(7, 3).dropping(0.2, 1)?.process_ids().len(), 21);
//! # Ok::<(), leaguecheck::Error>(())
//! ```
//!
//! Each function returns [`Error::Input`] for a size, a share or a threshold that is out of range.

mod flat;
#[cfg(test)]
mod tests;
mod tiers;

pub use flat::{asymmetric, classic};
pub use tiers::{Tier, near_miss};

use crate::model::{Builder, MAX_PROCESSES, Pid};
use crate::{Error, Result};

/// The most members that the distinct quorum sets may have in all. No file could hold more.
const MOST_MEMBERS: usize = 10_000_000;

/// The least threshold above two thirds of `n`.
fn two_thirds(n: usize) -> usize {
    n - n.saturating_sub(1) / 3
}

/// `share` of `n`, rounded.
fn part(share: f64, n: usize) -> Result<usize> {
    match (0.0..=1.0).contains(&share) {
        true => Ok((share * n as f64).round() as usize),
        false => {
            Err(Error::Input(format!("--drop is {share}, but expected a number from 0 to 1, such as 0.1")))
        }
    }
}

/// `prefix` with each number from 1 to `count`, padded so that the names sort in that order.
fn numbered(prefix: &str, count: usize) -> impl Iterator<Item = String> {
    let width = count.to_string().len();
    (1..=count).map(move |i| format!("{prefix}{i:0width$}"))
}

fn add(builder: &mut Builder, ids: impl Iterator<Item = String>) -> Result<Vec<Pid>> {
    ids.map(|id| builder.process(&id).map_err(Error::Input)).collect()
}

/// Refuses a size before any work is spent on it.
fn within_limits(processes: usize, members: usize) -> Result<()> {
    let cause = match processes {
        0 => "a configuration needs at least one process",
        _ if processes > MAX_PROCESSES => "that makes more than 100,000 processes, which is the limit",
        _ if members > MOST_MEMBERS => {
            "that makes quorum sets with more than 10,000,000 members in all, which is the limit"
        }
        _ => return Ok(()),
    };
    Err(Error::Input(cause.to_owned()))
}

/// All of `0..n` but `dropped` others, chosen at random. `kept` is never dropped.
fn all_but(n: usize, kept: Option<usize>, dropped: usize, rng: &mut fastrand::Rng) -> Vec<usize> {
    let mut others: Vec<usize> = (0..n).filter(|&i| Some(i) != kept).collect();
    rng.shuffle(&mut others);
    others.into_iter().skip(dropped).chain(kept).collect()
}
