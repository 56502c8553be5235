//! A list of slices whose steps the solver chooses.

use super::choices::{Choice, sum_up_to};
use super::tree::{Grower, MOST_SEATS};
use crate::analysis::repair::space::{Change, Member, Move, RuleId};
use crate::logic::{Assignment, Count, Formula, Lit};
use crate::model::{Pid, ProcessSet};
use crate::{Result, Stop};
use itertools::Itertools;

struct Slice {
    /// Whether the rule has it after the steps.
    present: Lit,
    /// Each process that it may hold, and whether it does.
    members: Vec<(Pid, Lit)>,
}

/// The slices of the input, and then room for as many new ones as the cap allows steps.
pub(super) struct List {
    slices: Vec<Slice>,
    pub cost: Count,
}

impl List {
    pub fn new(grower: Grower, old: &[Vec<Pid>]) -> Result<List> {
        let Grower { f, choices, space, reach, rule } = grower;
        let key = Some(space.rules[rule].gate);
        let process = |member: &Member| if let Member::Process(p) = *member { Some(p) } else { None };
        let joiners = reach.joiners.iter().flatten().filter_map(process).collect_vec();
        let (mut slices, mut steps) = (Vec::<Slice>::new(), Vec::new());
        for i in 0..old.len() + reach.cap {
            let (is_new, had) = (i >= old.len(), old.get(i).map_or(&[][..], Vec::as_slice));
            choices.seats += had.len() + joiners.len();
            if choices.seats > MOST_SEATS {
                return Err(Stop::TooLarge.into());
            }
            let toggled = choices.take(f, reach, key, Choice::Slice(i), is_new);
            let present = if is_new { toggled } else { !toggled };
            if i > old.len() {
                f.implies(present, slices[i - 1].present);
            }
            steps.push(toggled);
            let mut members = Vec::new();
            for &p in had.iter().merge(&joiners).dedup() {
                let was_in = had.binary_search(&p).is_ok();
                let toggled = choices.take(f, reach, key, Choice::InSlice(i, p), was_in);
                f.implies(toggled, present);
                members.push((p, if was_in { !toggled } else { toggled }));
                steps.extend((!is_new).then_some(toggled));
            }
            if is_new || !had.is_empty() {
                f.clause(members.iter().map(|&(_, held)| held).chain([!present]));
            }
            slices.push(Slice { present, members });
        }
        let cost = f.count(steps);
        Ok(List { slices, cost: sum_up_to(f, &[cost], reach.cap) })
    }

    pub fn is_met(&self, f: &mut Formula, set: &ProcessSet) -> Lit {
        let within = self.slices.iter().map(|slice| {
            let outside = slice.members.iter().filter(|&&(p, _)| !set.contains(p));
            f.and(outside.map(|&(_, held)| !held).chain([slice.present]))
        });
        let within = within.collect_vec();
        f.or(within)
    }

    pub fn decode(&self, assignment: &Assignment, rule: RuleId, old: &[Vec<Pid>], steps: &mut Vec<Change>) {
        let mut take = |edit: Move| steps.push(Change { rule, path: Vec::new(), edit });
        for (i, Slice { present, members }) in self.slices.iter().enumerate() {
            let held =
                members.iter().filter(|&&(_, held)| assignment.holds(held)).map(|&(p, _)| p).collect_vec();
            match (old.get(i), assignment.holds(*present)) {
                (None, false) => {}
                (None, true) => take(Move::AddSlice(held)),
                (Some(_), false) => take(Move::DropSlice(i)),
                (Some(had), true) => {
                    let (joining, leaving) =
                        (held.iter().filter(|p| !had.contains(p)), had.iter().filter(|p| !held.contains(p)));
                    joining.chain(leaving).for_each(|&p| take(Move::ToggleInSlice(i, p)));
                }
            }
        }
    }
}
