//! The rule `pol`: sums, multiples, division and saturation, in reverse Polish notation.

use super::{Checker, Step, overflow, words};
use crate::logic::{Inequality, Sum};

/// Bounds memory. Our proofs need 2.
const MAX_DEPTH: usize = 16;

pub(super) fn evaluate(checker: &Checker, mut rest: &[&str]) -> Step<Inequality> {
    let mut stack: Vec<Sum> = Vec::new();
    while !rest.is_empty() {
        let mut pop = || stack.pop().ok_or("an operation lacks an operand");
        let (result, used) = match rest {
            [factor, "*", ..] => (pop()?.times(words::number(factor)?), 2),
            [divisor, "d", ..] => {
                let divisor = words::number(divisor)?;
                (pop()?.collect().and_then(|whole| whole.divided(divisor)).map(Sum::from), 2)
            }
            ["s", ..] => (pop()?.collect().map(|whole| whole.saturated().into()), 1),
            ["+", ..] => {
                let last = pop()?;
                (pop()?.plus(last), 1)
            }
            // A literal stands for the inequality "it is at least 0".
            [word, ..] if word.starts_with(['x', '~']) => {
                (Sum::new(vec![(1, words::literal(word, checker.variables())?)], 0), 1)
            }
            _ => (Some(checker.get(rest[0])?.clone().into()), 1),
        };
        let mut result = result.ok_or_else(overflow)?;
        if result.len() > 4 * checker.variables() {
            result = result.collect().ok_or_else(overflow)?.into();
        }
        stack.push(result);
        if stack.len() > MAX_DEPTH {
            return Err("the operations are nested too deeply".to_owned());
        }
        rest = &rest[used..];
    }
    let [result] = <[Sum; 1]>::try_from(stack).map_err(|_| "it does not leave exactly one inequality")?;
    result.collect().ok_or_else(overflow)
}
