//! The faults as a budget. Those of an organization are counted as a number, so that the search need
//! not ask which of its members fail.

use super::derivation::{Derivation, Fact};
use super::learner::Learner;
use super::shape::Shape;
use crate::logic::{Inequality, Lit};
use crate::model::GateId;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// The work on a number's digits is quadratic.
const MAX_ACCOUNT: usize = 32;

/// A variable that holds exactly when so many of some literals do.
pub(super) struct Digit {
    pub lit: Lit,
    pub if_true: Fact,
    pub if_false: Fact,
}

impl Digit {
    pub fn new(learner: &mut Learner, k: usize, lits: &[Lit]) -> Option<Digit> {
        let (lit, [if_true, if_false]) = learner.define(&Inequality::at_least(k, lits.iter().copied())?)?;
        Some(Digit { lit, if_true, if_false })
    }

    /// Digits for 1 to all of `lits`. The search learns only that each implies the one before.
    pub fn all(learner: &mut Learner, lits: &[Lit]) -> Option<Vec<Digit>> {
        let digits: Vec<Digit> =
            (1..=lits.len()).map(|k| Digit::new(learner, k, lits)).collect::<Option<_>>()?;
        for (lower, higher) in digits.iter().tuple_windows() {
            let both = Derivation::of([&higher.if_true, &lower.if_false]);
            let ordered = learner.conclude(both, &[!higher.lit, lower.lit])?;
            learner.add(&ordered);
        }
        Some(digits)
    }

    /// Gives the search the digit's meaning.
    pub fn enforce(&self, learner: &mut Learner) {
        learner.add(&self.if_true);
        learner.add(&self.if_false);
        learner.favour(self.lit);
    }

    /// `bound` is a lower bound on the literals, of one less than this digit's. The result is that
    /// bound plus the digit.
    pub fn raise(&self, learner: &mut Learner, bound: &Fact) -> Option<Fact> {
        let mut sum = Derivation::of([&self.if_true]);
        sum.add(bound.says.degree(), bound);
        sum.divide(bound.says.degree() + 1);
        learner.log.keep(sum)
    }
}

/// The number of faults under one gate.
pub(super) struct Account {
    pub gate: GateId,
    pub digits: Vec<Digit>,
}

#[derive(Default)]
pub(super) struct Ledger {
    /// The literals that say that a process or a group fails.
    coins: FxHashSet<Lit>,
    /// The formula's limit on them, as a number and as a fact.
    pub limit: Option<(i64, Fact)>,
    /// The same limit, with digits in place of the coins that are in an account.
    pub limit_in_digits: Option<Fact>,
    pub accounts: Vec<Account>,
    account_of: FxHashMap<Lit, usize>,
}

impl Ledger {
    /// Opens an account for each gate in the frame that shares no coin with an earlier one.
    pub fn new(learner: &mut Learner, shape: &Shape, faulty: &[Lit], limit: Option<(i64, Fact)>) -> Self {
        let mut ledger = Ledger { coins: faulty.iter().copied().collect(), limit, ..Ledger::default() };
        let Some((_, limit)) = ledger.limit.clone() else { return ledger };
        let mut in_digits = Derivation::of([&limit]);
        for gate in shape.frame.iter().filter_map(|&member| shape.gate(member)) {
            let coins = shape.processes_under(gate).into_iter().map(|p| faulty[p]).unique().collect_vec();
            if (2..=MAX_ACCOUNT).contains(&coins.len())
                && !coins.iter().any(|coin| ledger.account_of.contains_key(coin))
                && let Some((digits, bound)) = open(learner, &coins)
            {
                in_digits.add(1, &bound);
                ledger.account_of.extend(coins.into_iter().map(|coin| (coin, ledger.accounts.len())));
                ledger.accounts.push(Account { gate, digits });
            }
        }
        let in_digits = learner.log.keep(in_digits).unwrap_or(limit);
        learner.add(&in_digits);
        Ledger { limit_in_digits: Some(in_digits), ..ledger }
    }

    pub fn is_coin(&self, lit: Lit) -> bool {
        self.coins.contains(&lit)
    }

    /// `bill` asks for `k` or more coins, or one of `escapes`. The result asks for a digit instead, if
    /// one account holds them all.
    pub fn in_digits(&self, learner: &mut Learner, bill: &Fact, escapes: &[Lit], k: i64) -> Option<Fact> {
        let account = bill.says.terms().iter().find_map(|term| self.account_of.get(&term.1))?;
        let digit = self.accounts[*account].digits.get(usize::try_from(k - 1).ok()?)?;
        learner.conclude(Derivation::of([bill, &digit.if_false]), &[escapes, &[digit.lit]].concat())
    }
}

/// The digits of `coins`, and the fact that they are no more than the coins.
fn open(learner: &mut Learner, coins: &[Lit]) -> Option<(Vec<Digit>, Fact)> {
    let digits = Digit::all(learner, coins)?;
    digits.iter().for_each(|digit| digit.enforce(learner));
    let bound =
        digits[1..].iter().try_fold(digits[0].if_true.clone(), |bound, next| next.raise(learner, &bound))?;
    Some((digits, bound))
}
