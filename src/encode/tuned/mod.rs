//! The tuned path: the same questions as the textbook encoding, with reductions.
//!
//! Proofs that trust the reductions rebuild the clauses of `split.rs` and `tolerance.rs`. Before changing
//! those, see `analysis/proof/fallback.rs`.

mod counting;
mod frames;
mod leaning;
mod lemmas;
mod prices;
mod quorum;
mod quotient;
mod rounds;
mod simplify;
mod split;
#[cfg(test)]
mod tests;
mod tolerance;

#[cfg(test)]
pub(crate) use prices::overpriced;
pub(crate) use rounds::Rounds;
