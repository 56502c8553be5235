//! The conditions of the older models. See `encodings/compare.md`.

use super::twins::Twins;
use crate::checker::paper::Cover;
use crate::checker::textbook::{SetVars, SplitVars, Textbook};
use crate::encode::Encoder;
use crate::logic::{Assignment, Formula, Lit};
use crate::model::{Pid, ProcessSet};
use itertools::Itertools;

/// Gates are compared in pairs only if they are this few, and no more members than this are read.
const MOST_PAIRED: usize = 1_000;
const PAIRING_EFFORT: usize = 200_000_000;

impl<'a> Encoder<'a> {
    /// A set in which some processes have a slice and others have none.
    pub fn disagreement(self, formula: &mut Formula) -> SetVars {
        let mut book = Textbook { config: self.config, formula };
        let set = book.set("in");
        let has_slice = book.has_slice_in(&set);
        formula.clause(has_slice.iter().copied());
        formula.clause(has_slice.iter().map(|&lit| !lit));
        set
    }

    /// A partition of Π that breaks B³. Returns how to read it from a solution.
    pub fn cover(self, formula: &mut Formula) -> impl Fn(&Formula, &Assignment) -> Option<Cover> + use<'a> {
        let config = self.config;
        let twins = Twins::new(config, &config.everybody(), self.plain, |_| ());
        let lost =
            [(); 3].map(|()| twins.classes.iter().map(|class| formula.number(class.len())).collect_vec());
        for (c, class) in twins.classes.iter().enumerate() {
            let total = formula.sum(&lost.each_ref().map(|lost| lost[c]));
            let exactly = [formula.reaches(total, class.len()), formula.at_most(total, class.len())];
            exactly.into_iter().for_each(|lit| formula.require(lit));
        }
        let met = lost.each_ref().map(|lost| {
            let kept = lost.iter().map(|&count| formula.complement(count)).collect_vec();
            twins.met(formula, &kept)
        });
        let chosen = [0, 1].map(|side| {
            let can_lose_both = |(c, class): (usize, &Vec<usize>)| {
                // A process in its own slices can only lie in the set that the other one loses.
                let own = config.assumptions(class[0]).is_some_and(|a| a.in_own_slices);
                let placed = formula.reaches(lost[1 - side][c], usize::from(own));
                formula.and([
                    placed,
                    twins.supported(&met[side], class[0]),
                    twins.supported(&met[2], class[0]),
                ])
            };
            let chosen = twins.classes.iter().enumerate().map(can_lose_both).collect_vec();
            formula.clause(chosen.iter().copied());
            chosen
        });
        if !self.plain {
            let thrice = self.count_thrice(formula, &met);
            self.count_pairs(formula, &twins.classes, &chosen, &thrice);
        }

        move |formula: &Formula, assignment: &Assignment| {
            let mut sets = [(); 3].map(|()| config.nobody());
            for (c, class) in twins.classes.iter().enumerate() {
                let mut members = class.iter().copied();
                for (set, lost) in sets.iter_mut().zip(&lost) {
                    set.extend(members.by_ref().take(formula.value(lost[c], assignment)));
                }
            }
            let [first, second] = [0, 1].map(|side| {
                let class = &twins.classes[chosen[side].iter().position(|&lit| assignment.holds(lit))?];
                class.iter().find(|&&p| sets[1 - side].contains(p)).or(class.first()).copied()
            });
            Some(Cover { processes: [first?, second?], sets })
        }
    }

    /// States which gates the three complements cannot all meet, as solvers are bad at counting.
    /// Returns whether they may, for each gate.
    fn count_thrice(self, formula: &mut Formula, met: &[Vec<Lit>; 3]) -> Vec<bool> {
        let mut thrice: Vec<bool> = Vec::new();
        for (g, gate) in self.config.gates.iter().enumerate() {
            let supply = 2 * gate.width() + gate.inner.iter().filter(|&&inner| thrice[inner]).count();
            thrice.push(supply >= 3 * gate.threshold);
            if !thrice[g] {
                formula.clause(met.iter().map(|met| !met[g]));
            }
        }
        thrice
    }

    /// Rules out each pair of classes whose gates list more in common than the three sets can take.
    fn count_pairs(
        self,
        formula: &mut Formula,
        classes: &[Vec<Pid>],
        chosen: &[Vec<Lit>; 2],
        thrice: &[bool],
    ) {
        let config = self.config;
        let by_gate = (0..classes.len()).filter_map(|c| Some((config.assumptions(classes[c][0])?.gate, c)));
        let by_gate = by_gate.into_group_map().into_iter().sorted().collect_vec();
        let width: usize = by_gate.iter().map(|&(g, _)| config.gates[g].width()).sum();
        if by_gate.len() > MOST_PAIRED || by_gate.len() * width > PAIRING_EFFORT {
            return;
        }
        let mut gates = Vec::new();
        for (g, owners) in &by_gate {
            let owned = chosen.each_ref().map(|chosen| formula.or(owners.iter().map(|&c| chosen[c])));
            gates.push((&config.gates[*g], owned));
        }
        for (first, [is_first, _]) in &gates {
            let partners = gates.iter().filter(|(second, _)| {
                let spares = [first, second].map(|gate| gate.width().saturating_sub(gate.threshold));
                let lost = common(&first.processes, &second.processes).count()
                    + common(&first.inner, &second.inner).filter(|&g| !thrice[g]).count();
                lost <= spares[0] + spares[1] + spares[0].min(spares[1])
            });
            formula.clause(partners.map(|(_, [_, is_second])| *is_second).chain([!*is_first]));
        }
    }

    /// Two worst-case quorums of members of `set` that have no member of `set` in common.
    pub fn meet_outside(self, formula: &mut Formula, set: &ProcessSet, faulty: &ProcessSet) -> SplitVars {
        let mut book = Textbook { config: self.config, formula };
        let faulty: SetVars = (0..self.config.len()).map(|p| Lit::from(faulty.contains(p))).collect();
        let quorums = [book.set("quorum1"), book.set("quorum2")];
        let roots = quorums.each_ref().map(|quorum| {
            let has_slice = book.inclusive_up_to(quorum, &faulty);
            book.rooted_in(&has_slice, set, &faulty)
        });
        set.iter().for_each(|p| formula.clause([!quorums[0][p], !quorums[1][p]]));
        SplitVars { quorums, roots }
    }
}

/// What two sorted lists share, as often as both have it.
fn common<'a>(first: &'a [usize], second: &'a [usize]) -> impl Iterator<Item = usize> + 'a {
    first.iter().merge_join_by(second, Ord::cmp).filter_map(|pair| Some(*pair.both()?.0))
}
