//! What stellar-core asks of the shape of a quorum set, as clauses over its steps.

use super::tree::{MOST_SEATS, Place};
use crate::analysis::repair::space::{Member, Seat, Space, members};
use crate::formats::startup;
use crate::logic::{Formula, Lit};
use crate::model::Pid;
use crate::{Result, Stop};
use itertools::Itertools;
use std::collections::BTreeMap;

/// For each process, whether it is listed at each of its old places in the rule, and at each new one.
type Listings = BTreeMap<Pid, [Vec<Lit>; 2]>;

fn listings(f: &mut Formula, space: &Space, top: &Place) -> Result<Listings> {
    let (mut listings, mut size) = (Listings::new(), 0usize);
    for place in top.all() {
        for &p in space.config.gates[place.gate].processes.iter().filter(|_| place.is_fixed) {
            listings.entry(p).or_default()[0].push(place.present);
        }
        for slot in place.slots.iter().filter(|slot| slot.place.is_none()) {
            let is_new = place.path.iter().chain([&slot.seat]).any(|seat| matches!(seat, Seat::New(_)));
            let listed = f.and([place.present, slot.taken]);
            size =
                size.saturating_add(if let Member::Set(gate) = slot.member { space.sizes[gate] } else { 1 });
            if size > MOST_SEATS {
                return Err(Stop::TooLarge.into());
            }
            let mut pending = vec![slot.member];
            while let Some(member) = pending.pop() {
                match member {
                    Member::Process(p) => listings.entry(p).or_default()[usize::from(is_new)].push(listed),
                    Member::Set(gate) => pending.extend(members(&space.config.gates[gate])),
                }
            }
        }
    }
    Ok(listings)
}

/// A new member names no process that the rule has elsewhere.
pub(super) fn add_no_repeat(f: &mut Formula, space: &Space, top: &Place) -> Result<()> {
    for [old, new] in listings(f, space, top)?.into_values().filter(|[_, new]| !new.is_empty()) {
        let kept = f.or(old);
        let twice = f.at_least(2, new.into_iter().chain([kept]));
        f.require(!twice);
    }
    Ok(())
}

/// Under `condition`, the rule has a shape with which stellar-core starts.
pub(super) fn require_accepted_shape(
    f: &mut Formula,
    space: &Space,
    top: &Place,
    condition: Lit,
) -> Result<()> {
    let listings = listings(f, space, top)?;
    for [old, _] in listings.values() {
        let twice = f.at_least(2, old.iter().copied());
        f.implies(condition, !twice);
    }
    if listings.len() > startup::MOST_KEYS {
        let listed = listings.values().map(|places| f.or(places.concat())).collect_vec();
        let too_many = f.at_least(startup::MOST_KEYS + 1, listed);
        f.implies(condition, !too_many);
    }
    for place in top.all() {
        let (level, absent) = (place.path.len(), !f.and([condition, place.present]));
        let Place { threshold, width, .. } = *place;
        // Each width rules out the thresholds that cannot be written or that stellar-core refuses.
        for (n, t) in width.values(f).cartesian_product(threshold.values(f)) {
            if !startup::accepts_set(level, t, n) {
                let other_width = [!width.reaches(f, n), width.reaches(f, n + 1)];
                let other_threshold = [!threshold.reaches(f, t), threshold.reaches(f, t + 1)];
                f.clause([&other_width[..], &other_threshold, &[absent]].concat());
            }
        }
        for slot in place.slots.iter().filter(|slot| slot.place.is_none()) {
            if matches!(slot.member, Member::Set(gate) if !startup::accepts_sets(space.config, gate, level + 1))
            {
                f.clause([absent, !slot.taken]);
            }
        }
    }
    Ok(())
}
