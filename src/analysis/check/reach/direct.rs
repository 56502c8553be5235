//! The fewest faults that leave some process no slice, by arithmetic. See `encodings/reach.md`.

use crate::model::{Configuration, Faults, Gate, GateId, ProcessSet};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// How many members may be looked at in all.
const EFFORT: usize = 2_000_000;

/// A way to break a gate.
#[derive(Clone)]
struct Breach {
    /// No way takes fewer units.
    at_least: usize,
    units: Vec<usize>,
}

/// For each gate, the units that it can depend on, and its breach if it has one.
type Table = FxHashMap<GateId, (Vec<usize>, Option<Breach>)>;

struct Pricing<'a> {
    config: &'a Configuration,
    faults: &'a Faults,
    scope: &'a ProcessSet,
    spent: usize,
}

/// A lower bound on the sets that `league` does not tolerate, and the smallest such set that was seen.
/// The league lies within `scope`, which holds every survivor that it can lean on.
pub(super) fn bounds(
    config: &Configuration,
    faults: &Faults,
    league: &ProcessSet,
    scope: &ProcessSet,
) -> (usize, Option<ProcessSet>) {
    let mut pricing = Pricing { config, faults, scope, spent: 0 };
    let owners = scope.iter().filter_map(|p| Some((p, config.assumptions(p)?.gate))).collect_vec();
    let Some(table) = pricing.table(owners.iter().map(|&(_, gate)| gate), None) else { return (1, None) };
    let breaches = owners.iter().filter_map(|&(p, gate)| Some((p, gate, table[&gate].1.as_ref()?)));
    let (mut floor, mut best) = (usize::MAX, None::<(usize, ProcessSet)>);
    for (p, gate, breach) in breaches.sorted_by_key(|&(p, _, breach)| (breach.at_least, !league.contains(p)))
    {
        if pricing.spent > EFFORT || best.as_ref().is_some_and(|&(cost, _)| cost <= breach.at_least) {
            floor = floor.min(breach.at_least);
            break;
        }
        // The process that is stranded must itself be correct.
        let own = faults.unit_of[p];
        let sparing = breach.units.contains(&own).then(|| pricing.table([gate], Some(own))).flatten();
        let Some(breach) = sparing.as_ref().map_or(Some(breach), |table| table[&gate].1.as_ref()) else {
            continue;
        };
        floor = floor.min(breach.at_least);
        if best.as_ref().is_none_or(|&(cost, _)| breach.units.len() < cost) {
            let faulty = faults.union(breach.units.iter().copied());
            pricing.spent += config.len() + config.gates.iter().map(Gate::width).sum::<usize>();
            if !config.tolerates(league, &faulty) {
                best = Some((breach.units.len(), faulty));
            }
        }
    }
    (floor, best.map(|(_, faulty)| faulty))
}

impl Pricing<'_> {
    /// `None` once the effort is spent.
    fn table(&mut self, tops: impl IntoIterator<Item = GateId>, spared: Option<usize>) -> Option<Table> {
        let mut table = Table::default();
        for g in self.config.gates_under(tops) {
            let gate = &self.config.gates[g];
            self.spent += gate.width() + gate.inner.iter().map(|inner| table[inner].0.len()).sum::<usize>();
            if self.spent > EFFORT {
                return None;
            }
            let entry = self.price(gate, &table, spared);
            table.insert(g, entry);
        }
        Some(table)
    }

    fn price(&self, gate: &Gate, table: &Table, spared: Option<usize>) -> (Vec<usize>, Option<Breach>) {
        let (present, absent): (Vec<usize>, Vec<usize>) =
            gate.processes.iter().partition(|&&p| self.scope.contains(p));
        let units = present.iter().map(|&p| self.faults.unit_of[p]).filter(|&unit| Some(unit) != spared);
        let units = units.sorted().dedup_with_count().collect_vec();
        let below = gate.inner.iter().flat_map(|inner| table[inner].0.iter().copied());
        let mentions = units.iter().map(|&(_, unit)| unit).chain(below).sorted().collect_vec();
        let support = mentions.iter().copied().dedup().collect_vec();
        let is_disjoint = support.len() == mentions.len();

        // Each choice breaks some members. A unit breaks at least one for the least price there is.
        let direct =
            units.iter().map(|&(members, unit)| (members, Breach { at_least: 1, units: vec![unit] }));
        let inner = gate.inner.iter().filter_map(|inner| Some((1, table[inner].1.clone()?)));
        let choices = direct
            .chain(inner)
            .sorted_by_key(|(members, b)| (b.at_least, usize::MAX - members, b.units.len()));
        let mut needed = (gate.width() + 1 - gate.threshold).saturating_sub(absent.len());
        let mut breach = Breach { at_least: 0, units: Vec::new() };
        for (members, choice) in choices {
            if needed == 0 {
                break;
            }
            needed = needed.saturating_sub(members);
            breach.at_least = if is_disjoint { breach.at_least + choice.at_least } else { choice.at_least };
            breach.units.extend(choice.units);
        }
        breach.units = breach.units.into_iter().sorted().dedup().collect();
        (support, (needed == 0).then_some(breach))
    }
}
