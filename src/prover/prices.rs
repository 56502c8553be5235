//! The one counting argument: if several sets each nearly fill a gate, many members are in all of them.
//!
//! A feat is to be met by some sets and missed by others. It is performed on a gate only if it is
//! performed on enough members, and on a process mostly only if that process is faulty.

use super::Prover;
use super::derivation::{Derivation, Fact};
use super::shape::{Member, common};
use crate::logic::Lit;
use crate::model::GateId;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::rc::Rc;

/// For each member, the literal that says that one set meets it, or that it does not.
#[derive(Clone)]
pub(super) struct Side {
    pub met: Rc<[Lit]>,
    pub is_met: bool,
}

impl Side {
    pub fn at(&self, member: Member) -> Lit {
        if self.is_met { self.met[member] } else { !self.met[member] }
    }

    pub fn missed(&self) -> Side {
        Side { met: self.met.clone(), is_met: false }
    }
}

/// What it takes to perform a feat on one member.
#[derive(Clone)]
pub(super) enum Price {
    Free,
    /// The fact asks for this many faults, unless the feat is not performed.
    Faults(i64, Fact),
    /// The fact is a clause: the feat is not performed.
    Never(Fact),
}

impl Price {
    fn rank(&self) -> i64 {
        match self {
            Price::Free => 0,
            Price::Faults(faults, _) => *faults,
            Price::Never(_) => i64::MAX,
        }
    }
}

pub(super) struct Feat {
    sides: Vec<Side>,
    /// The prices hold while this is false.
    unless: Option<Lit>,
    prices: FxHashMap<Member, Price>,
}

impl Feat {
    pub fn new<'a>(sides: impl IntoIterator<Item = &'a Side>) -> Self {
        Feat { sides: sides.into_iter().cloned().collect(), unless: None, prices: FxHashMap::default() }
    }

    pub fn unless(self, escape: Lit) -> Self {
        Feat { unless: Some(escape), ..self }
    }

    /// Literals of which one holds unless the feat is performed on `member`.
    pub fn escapes(&self, member: Member) -> Vec<Lit> {
        self.sides.iter().map(|side| !side.at(member)).chain(self.unless).collect()
    }
}

impl Prover<'_> {
    /// Works out the price of `feat` on `member` and on all below it, and tells the search.
    pub(super) fn price(&mut self, feat: &mut Feat, member: Member) -> Price {
        if let Some(known) = feat.prices.get(&member) {
            return known.clone();
        }
        let escapes = feat.escapes(member);
        let price = match (self.learner.implied(&escapes), self.shape.gate(member)) {
            (Some(never), None) => Price::Never(never),
            (None, None) => {
                let coin = Some(self.faulty[member]).filter(|&coin| !self.learner.is_fixed(coin));
                let bill = coin.and_then(|coin| self.learner.implied(&[&escapes[..], &[coin]].concat()));
                bill.map_or(Price::Free, |bill| Price::Faults(1, bill))
            }
            (never, Some(g)) => {
                let counted = self.price_across(feat, &vec![g; feat.sides.len()]);
                let price = never.map_or(counted, Price::Never);
                self.teach(&price, &escapes);
                price
            }
        };
        feat.prices.insert(member, price.clone());
        price
    }

    pub(super) fn teach(&mut self, price: &Price, escapes: &[Lit]) {
        let lemma = match price {
            Price::Free => return,
            Price::Never(clause) => clause.clone(),
            Price::Faults(k, bill) => {
                self.ledger.in_digits(&mut self.learner, bill, escapes, *k).unwrap_or_else(|| bill.clone())
            }
        };
        self.learner.add(&lemma);
    }

    /// The price of the feat when each of its sides is about a gate of its own.
    pub(super) fn price_across(&mut self, feat: &mut Feat, gates: &[GateId]) -> Price {
        let (mut premises, mut escapes, mut slack) = (Vec::new(), Vec::from_iter(feat.unless), 0);
        for (side, &g) in feat.sides.iter().zip(gates) {
            let (gate, lit) = (&self.shape.config.gates[g], side.at(self.shape.member(g)));
            let (threshold, width) = (gate.threshold as i64, gate.width() as i64);
            slack += if side.is_met { width - threshold } else { threshold - 1 };
            premises.extend(self.consequence(lit));
            escapes.push(!lit);
        }
        let members = gates.iter().map(|&g| self.shape.members(g)).reduce(|a, b| common(&a, &b));
        self.tally(feat, &premises, &escapes, &members.unwrap_or_default(), slack).unwrap_or(Price::Free)
    }

    /// Unless one of `escapes` holds, `premises` have the feat performed on all but `slack` of `members`.
    pub(super) fn tally(
        &mut self,
        feat: &mut Feat,
        premises: &[Fact],
        escapes: &[Lit],
        members: &[Member],
        slack: i64,
    ) -> Option<Price> {
        let prices = members.iter().map(|&member| self.price(feat, member)).collect_vec();
        let performed = usize::try_from(members.len() as i64 - slack).ok()?;
        // Each member is charged at most the price of the dearest one that is needed.
        let level = prices.iter().map(Price::rank).sorted_unstable().nth(performed.checked_sub(1)?)?;
        let factor = Some(if level == i64::MAX { 1 } else { level }).filter(|&factor| factor > 0)?;
        let mut sum = Derivation::of([]);
        premises.iter().for_each(|premise| sum.add(factor, premise));
        for price in &prices {
            match price {
                Price::Never(clause) => sum.add(factor, clause),
                Price::Faults(faults, bill) if *faults > level => {
                    sum.add(1, &self.discounted(bill, faults - level)?)
                }
                Price::Faults(_, bill) if level < i64::MAX => sum.add(1, bill),
                _ => {}
            }
        }
        let is_due = |lit: Lit| level < i64::MAX && self.ledger.is_coin(lit) && !self.learner.is_fixed(lit);
        sum.weaken(|weight, lit| if is_due(lit) || escapes.contains(&lit) { 0 } else { weight })?;
        self.settle_bill(sum, escapes)
    }

    /// `bill`, with `discount` fewer coins.
    fn discounted(&mut self, bill: &Fact, discount: i64) -> Option<Fact> {
        let mut less = Derivation::of([bill]);
        let coins = bill.says.terms().iter().filter(|term| self.ledger.is_coin(term.1));
        coins.take(discount as usize).for_each(|&(weight, coin)| less.add_literal(weight, !coin));
        less.saturate();
        self.learner.log.keep(less)
    }

    /// Turns weighted coins into the fewest that are enough, since one fault can serve several members.
    fn settle_bill(&mut self, mut sum: Derivation, escapes: &[Lit]) -> Option<Price> {
        let bill = sum.result().filter(|bill| bill.degree() > 0)?;
        let weights = bill.terms().iter().filter(|term| !escapes.contains(&term.1)).map(|term| term.0);
        let mut due = bill.degree();
        let last = weights.sorted_unstable_by_key(|&weight| Reverse(weight)).zip(1..).find(|(weight, _)| {
            due -= weight;
            due <= 0
        });
        let Some((lightest, faults)) = last else {
            return self.learner.conclude(sum, escapes).map(Price::Never);
        };
        sum.weaken(|weight, lit| if escapes.contains(&lit) { 0 } else { weight - lightest })?;
        sum.divide(lightest);
        sum.unless(escapes)?;
        match &self.ledger.limit {
            Some((most, limit)) if faults > *most => {
                sum.add(1, limit);
                self.learner.conclude(sum, escapes).map(Price::Never)
            }
            _ => Some(Price::Faults(faults, self.learner.log.keep(sum)?)),
        }
    }
}
