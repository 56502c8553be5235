//! The tuned path: the same questions as the textbook encoding, with reductions.
//!
//! Proofs rebuild these clauses, so any change to them needs a new [`super::VERSION`].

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

pub(crate) use rounds::Rounds;
