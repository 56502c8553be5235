//! A tree of thresholds whose steps the solver chooses.

use super::choices::{Choice, Choices, Reach, Shifted, sum_up_to, sum_within};
use crate::analysis::repair::space::{Change, Member, Move, RuleId, Seat, Space, members};
use crate::logic::{Assignment, Count, Formula, Lit};
use crate::model::{GateId, MAX_DEPTH, ProcessSet};
use crate::{Result, Stop};
use itertools::{Itertools, chain};

/// Each lesson reads every seat, so a larger formula would learn too slowly to be of use.
pub(super) const MOST_SEATS: usize = 300_000;

/// A set at one place in a rule.
pub(super) struct Place {
    pub gate: GateId,
    pub path: Vec<Seat>,
    /// Whether the rule has this set after the steps.
    pub present: Lit,
    raised: Count,
    lowered: Count,
    pub slots: Vec<Slot>,
    /// Whether its processes stay as they are, and so have no slots.
    pub is_fixed: bool,
    /// The digits of the number of members that it gains and that are not spelled out.
    pub vague: Vec<Lit>,
    pub threshold: Shifted,
    pub width: Shifted,
    /// The steps in this set and below it.
    pub cost: Count,
    /// The most steps that it could take without a cap.
    pub most: usize,
}

pub(super) struct Slot {
    pub seat: Seat,
    pub member: Member,
    /// Whether it is a member after the steps.
    pub taken: Lit,
    /// An inner set, if it can be edited.
    pub place: Option<Box<Place>>,
}

impl Slot {
    fn is_new(&self) -> bool {
        matches!(self.seat, Seat::New(_))
    }
}

pub(super) struct Grower<'a> {
    pub f: &'a mut Formula,
    pub choices: &'a mut Choices,
    pub space: &'a Space<'a>,
    pub reach: &'a Reach,
    pub rule: RuleId,
}

impl Grower<'_> {
    pub fn place(&mut self, gate: GateId, path: Vec<Seat>, present: Lit) -> Result<Place> {
        let (reach, set) = (self.reach, &self.space.config.gates[gate]);
        let (key, cap) = ((!path.is_empty()).then_some(gate), reach.cap);
        let is_outside = |member: &&Member| match member {
            Member::Process(p) => set.processes.binary_search(p).is_err(),
            Member::Set(g) => set.inner.binary_search(g).is_err(),
        };
        let joiners = reach.joiners.iter().flatten().filter(|_| reach.deep || path.is_empty());
        let mut joiners = joiners.filter(is_outside).copied().collect_vec();
        let (room, is_named) = (joiners.len(), !reach.deep || reach.named.contains(&key));
        let is_opened = reach.opened.contains(&(self.rule, path.clone()));
        let sets = joiners.iter().filter(|member| matches!(member, Member::Set(_))).count();
        let unopened = if reach.deep && !is_opened { sets } else { 0 };
        // An unnamed member takes a step, and a named set that is then edited takes at least two.
        let (unspelled, price) = if is_named { (unopened, 2) } else { (room, 1) };
        joiners.retain(|_| is_named);
        self.choices.seats += joiners.len() + if reach.joiners.is_some() { set.width() } else { 1 };
        if self.choices.seats > MOST_SEATS {
            return Err(Stop::TooLarge.into());
        }
        if path.len() >= MAX_DEPTH {
            self.f.require(!present);
        }

        let is_fixed = reach.joiners.is_none();
        let old = members(set).enumerate().map(|(i, member)| (Seat::Old(i), member));
        let old = old.skip(if is_fixed { set.processes.len() } else { 0 });
        let mut slots = Vec::new();
        for (seat, member) in old.chain(joiners.iter().map(|&member| (Seat::New(member), member))) {
            let taken = match seat {
                Seat::New(_) => self.choices.take(self.f, reach, key, Choice::Gain(member), true),
                _ if is_fixed => Lit::TRUE,
                _ => !self.choices.take(self.f, reach, key, Choice::Lose(member), false),
            };
            let mut slot = Slot { seat, member, taken, place: None };
            match member {
                Member::Set(inner) if is_opened || !slot.is_new() => {
                    let present = self.f.and([present, taken]);
                    slot.place = Some(Box::new(self.place(inner, [&path[..], &[seat]].concat(), present)?));
                }
                Member::Set(inner) if path.len() + 1 + self.space.heights[inner] > MAX_DEPTH => {
                    self.f.clause([!present, !taken])
                }
                _ => {}
            }
            slots.push(slot);
        }

        let moves = |room: usize| if reach.thresholds { room } else { 0 };
        let headroom = moves((set.width() + room).saturating_sub(set.threshold));
        let footroom = moves(set.threshold.saturating_sub(1));
        let raises = self.digits(key, headroom.min(cap), Choice::Raise, false);
        let lowerings = self.digits(key, footroom.min(cap), Choice::Lower, true);

        let vague = self.digits(key, unspelled.min(cap / price), Choice::Vague, true);

        let f = &mut *self.f;
        let (raised, lowered) = (f.unary(raises), f.unary(lowerings));
        let both = [raised, lowered].map(|count| !f.reaches(count, 1));
        f.clause(both);
        let gained = f.count(slots.iter().filter(|slot| slot.is_new()).map(|slot| slot.taken));
        let gained = sum_up_to(f, &[gained], cap);
        let lost = f.count(slots.iter().filter(|slot| !slot.is_new()).map(|slot| !slot.taken));
        let lost = sum_up_to(f, &[lost], cap);
        let unseen = f.unary(vague.clone());
        let own = sum_up_to(f, &[&[raised, lowered, gained, lost][..], &[unseen; 2][..price]].concat(), cap);
        let below = slots.iter().filter_map(|slot| slot.place.as_deref());
        let cost = sum_up_to(f, &chain!([own], below.clone().map(|place| place.cost)).collect_vec(), cap);
        let toggles = slots.iter().filter(|slot| slot.taken != Lit::TRUE).count();
        let most = if unopened > 0 { usize::MAX } else { headroom.max(footroom) + toggles + unspelled };
        let most = below.fold(most, |most, place| most.saturating_add(place.most));

        let joined = sum_within(f, &[gained, unseen], cap);
        let threshold = Shifted::new(f, set.threshold, raised, lowered);
        let width = Shifted::new(f, set.width(), joined, lost);
        // A set that is edited ends with a threshold from 1 to its width.
        let (untouched, positive) = (!f.reaches(own, 1), threshold.reaches(f, 1));
        f.clause([untouched, positive]);
        for value in threshold.values(f) {
            let clause = [untouched, !threshold.reaches(f, value), width.reaches(f, value)];
            f.clause(clause);
        }
        Ok(Place {
            gate,
            path,
            present,
            raised,
            lowered,
            slots,
            is_fixed,
            vague,
            threshold,
            width,
            cost,
            most,
        })
    }

    fn digits(
        &mut self,
        key: Option<GateId>,
        n: usize,
        choice: fn(usize) -> Choice,
        loosens: bool,
    ) -> Vec<Lit> {
        let digits =
            (0..n).map(|i| self.choices.take(self.f, self.reach, key, choice(i), loosens)).collect_vec();
        digits.iter().tuple_windows().for_each(|(&lower, &higher)| self.f.implies(higher, lower));
        digits
    }
}

impl Place {
    /// Whether `set` meets this set after the steps. `at_first` says which gates of the input it meets.
    pub fn is_met(&self, f: &mut Formula, space: &Space, set: &ProcessSet, at_first: &[bool]) -> Lit {
        let gate = &space.config.gates[self.gate];
        let mut base =
            if self.is_fixed { gate.processes.iter().filter(|&&p| set.contains(p)).count() } else { 0 };
        let (mut won, mut lost) = (Vec::new(), Vec::new());
        for slot in &self.slots {
            let before = match slot.member {
                Member::Process(p) => set.contains(p),
                Member::Set(gate) => at_first[gate],
            };
            let counts = match &slot.place {
                Some(place) => {
                    let after = place.is_met(f, space, set, at_first);
                    f.and([slot.taken, after])
                }
                None if before => slot.taken,
                None => Lit::FALSE,
            };
            if before && !slot.is_new() {
                base += 1;
                lost.push(!counts);
            } else {
                won.push(counts);
            }
        }
        for &gained in &self.vague {
            let counts = f.fresh();
            f.implies(counts, gained);
            won.push(counts);
        }
        let (cap, needed) = (f.max(self.cost), gate.threshold);
        if base >= needed + cap || base + cap < needed {
            return Lit::from(base >= needed);
        }
        let [plus, minus] = [(won, self.lowered), (lost, self.raised)].map(|(members, moved)| {
            let members = f.count(members);
            let shift = sum_within(f, &[members, moved], cap);
            // Each unit of it takes a step. The solver would have to search to see that.
            for k in 1..=f.max(shift) {
                let lemma = [!f.reaches(shift, k), f.reaches(self.cost, k)];
                f.clause(lemma);
            }
            shift
        });
        Shifted::new(f, base, plus, minus).reaches(f, needed)
    }

    /// What sets that are edited in unison, or spelled out together, have in common.
    pub fn key(&self) -> Option<GateId> {
        (!self.path.is_empty()).then_some(self.gate)
    }

    /// This set and all that can be edited below it.
    pub fn all(&self) -> Vec<&Place> {
        let below = self.slots.iter().filter_map(|slot| slot.place.as_deref());
        chain!([self], below.flat_map(Place::all)).collect()
    }

    /// The steps, in an order that keeps each threshold within its set's width.
    pub fn decode(&self, f: &Formula, assignment: &Assignment, rule: RuleId, steps: &mut Vec<Change>) {
        let change = |edit: Move| Change { rule, path: self.path.clone(), edit };
        let toggled = |is_new: bool| {
            let slots = self.slots.iter().filter(move |slot| slot.is_new() == is_new);
            slots
                .filter(move |slot| assignment.holds(slot.taken) == is_new)
                .map(|slot| Move::Toggle(slot.seat))
        };
        let moved = |edit: Move, count: Count| std::iter::repeat_n(edit, f.value(count, assignment));
        let own = chain!(
            moved(Move::Lower, self.lowered),
            toggled(true),
            toggled(false),
            moved(Move::Raise, self.raised)
        );
        steps.extend(own.map(change));
        for slot in self.slots.iter().filter(|slot| assignment.holds(slot.taken)) {
            slot.place.iter().for_each(|place| place.decode(f, assignment, rule, steps));
        }
    }
}
