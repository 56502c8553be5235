//! Which feats are worth pricing, and where.

use super::Prover;
use super::prices::{Feat, Price, Side};
use crate::Stop;
use crate::budget::Budget;
use crate::model::GateId;
use itertools::Itertools;

/// Bounds the members visited for pairs of rules. Leaving lemmas out is always sound.
const MAX_PAIR_EFFORT: usize = 1_000_000;

/// The feats of a split: to be met by both quorums, and by the survivors as well.
pub(super) struct Overlaps {
    pub quorums: [Side; 2],
    pub twice: Feat,
    pub thrice: Option<Feat>,
}

impl Prover<'_> {
    fn price_rules(&mut self, feat: &mut Feat, budget: &Budget) -> Result<(), Stop> {
        for g in self.shape.rules.clone() {
            budget.check()?;
            if self.learner.contradiction.is_none() {
                self.price(feat, self.shape.member(g));
            }
        }
        Ok(())
    }

    /// A set of correct processes misses a gate only at a price, and not if the survivors in it meet it.
    pub(super) fn lacking_lemmas(&mut self, set: &Side, budget: &Budget) -> Result<(), Stop> {
        if let Some(surviving) = self.surviving.clone() {
            self.price_rules(&mut Feat::new([&surviving, &set.missed()]), budget)?;
        }
        self.price_rules(&mut Feat::new([&set.missed()]), budget)
    }

    pub(super) fn overlap_lemmas(&mut self, quorums: [Side; 2], budget: &Budget) -> Result<Overlaps, Stop> {
        for quorum in &quorums {
            let some_rule = self.shape.rules.iter().map(|&g| quorum.at(self.shape.member(g))).collect_vec();
            self.learner.implied(&some_rule).and_then(|clause| self.learner.add(&clause));
        }
        let mut twice = Feat::new(&quorums);
        self.price_rules(&mut twice, budget)?;
        let mut thrice =
            self.surviving.as_ref().map(|surviving| Feat::new(quorums.iter().chain([surviving])));
        thrice.iter_mut().try_for_each(|thrice| self.price_rules(thrice, budget))?;
        Ok(Overlaps { quorums, twice, thrice })
    }

    /// Says in the digits of each account what its gate costs, so that the search can ignore the members.
    pub(super) fn account_lemmas(&mut self, quorums: &[Side]) {
        for i in 0..self.ledger.accounts.len() {
            let g = self.ledger.accounts[i].gate;
            let member = self.shape.member(g);
            let rules = self.shape.processes_under(g).into_iter().filter_map(|p| self.shape.rule_of(p));
            for (rule, quorum) in rules.unique().collect_vec().into_iter().cartesian_product(quorums) {
                self.price(&mut Feat::new([quorum]).unless(quorum.at(self.shape.member(rule))), member);
            }
            if let Some(surviving) = self.surviving.clone() {
                self.price(&mut Feat::new([&surviving.missed()]), member);
                self.spare_enough(&surviving, i, g);
            }
        }
    }

    /// The survivors do not meet a gate of which too many members fail.
    fn spare_enough(&mut self, surviving: &Side, account: usize, g: GateId) -> Option<()> {
        let gate = Some(&self.shape.config.gates[g]).filter(|gate| gate.inner.is_empty())?;
        let too_many = self.ledger.accounts[account].digits.get(gate.width().checked_sub(gate.threshold)?)?;
        let met = surviving.at(self.shape.member(g));
        let (premises, escapes) = ([self.consequence(met)?, too_many.if_true.clone()], [!met, !too_many.lit]);
        let mut feat = Feat::new([surviving, &Side { met: self.faulty.clone(), is_met: true }]);
        let price = self.tally(&mut feat, &premises, &escapes, &gate.processes, gate.width() as i64 - 1)?;
        self.teach(&price, &escapes);
        Some(())
    }

    /// A quorum that misses the central rule has no correct member that follows it, so watchers must
    /// buy what they need. Twice, for the watchers of watchers.
    pub(super) fn leaning_lemmas(&mut self, quorums: &[Side], budget: &Budget) -> Result<(), Stop> {
        let Some(central) = self.shape.central.filter(|_| self.ledger.limit.is_some()) else { return Ok(()) };
        for quorum in quorums.iter().chain(quorums) {
            self.price_rules(&mut Feat::new([quorum]).unless(quorum.at(self.shape.member(central))), budget)?;
        }
        Ok(())
    }

    /// Rules out the pairs of rules that two quorums cannot afford to meet.
    pub(super) fn pair_lemmas(&mut self, overlaps: &mut Overlaps, budget: &Budget) -> Result<(), Stop> {
        let rules = self.shape.rules.clone();
        let widths: usize = rules.iter().map(|&g| self.shape.config.gates[g].width()).sum();
        if widths * rules.len() > MAX_PAIR_EFFORT {
            return Ok(());
        }
        for (&g, &h) in rules.iter().cartesian_product(&rules).filter(|(g, h)| g != h) {
            budget.check()?;
            let mut attempt = |feat: &mut Feat, gates: &[GateId]| match self.price_across(feat, gates) {
                Price::Never(clause) => self.learner.add(&clause).is_some(),
                _ => false,
            };
            if !attempt(&mut overlaps.twice, &[g, h])
                && let Some(thrice) = &mut overlaps.thrice
            {
                attempt(thrice, &[g, h, g]);
                attempt(thrice, &[g, h, h]);
            }
        }
        Ok(())
    }
}
