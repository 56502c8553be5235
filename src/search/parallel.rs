//! Two independent pieces of work on two cores.

use crate::{Error, Result};
use itertools::Itertools;

pub(crate) fn both<A: Send, B>(
    first: impl FnOnce() -> Result<A> + Send,
    second: impl FnOnce() -> Result<B>,
) -> Result<(A, B)> {
    std::thread::scope(|scope| {
        let first = scope.spawn(first);
        let second = second();
        Ok((joined(first)?, second?))
    })
}

pub(crate) fn joined<T>(thread: std::thread::ScopedJoinHandle<'_, Result<T>>) -> Result<T> {
    thread.join().unwrap_or_else(|_| Err(Error::Internal("a search panicked".to_owned())))
}

/// `work` on each of `items`, on two cores.
pub(crate) fn in_halves<I: Sync, T: Send>(
    items: &[I],
    work: impl Fn(&I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let half = |skip: usize| items.iter().skip(skip).step_by(2).map(&work).collect::<Result<Vec<T>>>();
    let (even, odd) = if items.len() > 1 { both(|| half(0), || half(1))? } else { (half(0)?, Vec::new()) };
    Ok(even.into_iter().interleave(odd).collect())
}
