//! Numbers, literals and inequalities, from the words of a line.

use super::{Step, overflow};
use crate::logic::{Inequality, Lit, Sum};
use std::str::FromStr;

pub(super) fn number<N: FromStr>(word: &str) -> Step<N> {
    word.parse().map_err(|_| "a word is not a number in range".to_owned())
}

/// `x7` or `~x7`, with a variable from 1 to `variables`.
pub(super) fn literal(word: &str, variables: usize) -> Step<Lit> {
    let (sign, name) = word.strip_prefix('~').map_or((1, word), |name| (-1, name));
    let variable: i32 = number(name.strip_prefix('x').ok_or("a word is not a literal")?)?;
    if variable < 1 || variable as usize > variables {
        return Err(format!("there is no variable x{variable}"));
    }
    Ok(Lit::from_dimacs(sign * variable))
}

/// `2 x1 1 ~x3 >= 2`. No weight is negative.
pub(super) fn inequality(words: &[&str], variables: usize) -> Step<Inequality> {
    let [terms @ .., ">=", degree] = words else { return Err("an inequality has no `>=`".to_owned()) };
    let (terms, []) = terms.as_chunks::<2>() else { return Err("a term is cut short".to_owned()) };
    let terms = terms.iter().map(|[weight, lit]| Ok((number(weight)?, literal(lit, variables)?)));
    Sum::new(terms.collect::<Step<_>>()?, number(degree)?).and_then(Sum::collect).ok_or_else(overflow)
}

pub(super) fn split_at_colon<'a, 'b>(words: &'a [&'b str]) -> Step<(&'a [&'b str], &'a [&'b str])> {
    let colon = words.iter().position(|&word| word == ":").ok_or("the step has no hints")?;
    Ok((&words[..colon], &words[colon + 1..]))
}
