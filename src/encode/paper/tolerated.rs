//! Every tolerated set, counted by twins. See `encodings/tolerated.md`.

use super::Family;
use super::family::Part;
use super::twins::Twins;
use crate::encode::Encoder;
use crate::logic::{Formula, Lit};
use crate::model::{Pid, ProcessSet};
use itertools::Itertools;

impl Encoder<'_> {
    /// All admissible sets that `league` tolerates and that leave a member correct.
    pub fn tolerated_sets(self, formula: &mut Formula, league: &ProcessSet) -> Family {
        let Encoder { config, faults, .. } = self;
        let group = |p: Pid| Some(faults.unit_of[p]).filter(|&unit| faults.units[unit].members.len() > 1);
        let must_fail = |p| faults.exact.as_ref().map(|exact| exact.contains(p));
        let scope = if self.plain { config.everybody() } else { config.reachable_from(league) };
        let twins = Twins::new(config, &scope, self.plain, |p| (league.contains(p), group(p), must_fail(p)));

        let mut parts = Vec::new();
        let mut group_fails = vec![Lit::FALSE; faults.units.len()];
        for (unit, fails) in faults.units.iter().zip(&mut group_fails).filter(|(u, _)| u.members.len() > 1) {
            *fails = formula.fresh();
            parts.push(Part { blocks: vec![unit.members.clone()], taken: formula.unary(vec![*fails]) });
        }
        let mut correct = Vec::new();
        for class in &twins.classes {
            let failed = match group(class[0]) {
                Some(unit) => formula.all_or_nothing(group_fails[unit], class.len()),
                None => {
                    let failed = formula.number(class.len());
                    parts.push(Part::of_twins(class, failed));
                    failed
                }
            };
            if let Some(fails) = must_fail(class[0]) {
                let exact =
                    if fails { formula.reaches(failed, class.len()) } else { formula.at_most(failed, 0) };
                formula.require(exact);
            }
            correct.push(formula.complement(failed));
        }

        // Correct twins survive together or not at all, and those in the league must.
        let (mut survives, mut surviving, mut spared) = (Vec::new(), Vec::new(), Vec::new());
        for (class, &correct) in twins.classes.iter().zip(&correct) {
            if league.contains(class[0]) {
                spared.push(formula.reaches(correct, 1));
                survives.extend(spared.last());
                surviving.push(correct);
            } else {
                let alive = if scope.contains(class[0]) { formula.fresh() } else { Lit::FALSE };
                survives.push(alive);
                surviving.push(formula.only_if(alive, correct));
            }
        }
        let met = twins.met(formula, &surviving);
        for (class, survives) in twins.classes.iter().zip_eq(survives) {
            formula.implies(survives, twins.supported(&met, class[0]));
        }
        formula.clause(spared);

        let family = Family::new(formula, config.len(), parts);
        let admissible = formula.at_most(family.size, faults.max.unwrap_or(usize::MAX));
        formula.require(admissible);
        family
    }
}
