//! Steps as their operators would make them.

use super::answer::{Edit, Outline, QuorumSet, SetMember, Step};
use super::space::{Change, Member, Move, Seat, Space, members};
use crate::model::{Configuration, GateId, Pid};
use std::collections::HashMap;

fn quorum_set(config: &Configuration, gate: GateId) -> QuorumSet {
    let gate = &config.gates[gate];
    QuorumSet { threshold: gate.threshold, members: members(gate).map(|m| member(config, m)).collect() }
}

fn member(config: &Configuration, member: Member) -> SetMember {
    match member {
        Member::Process(p) => SetMember::Process(config.id(p).to_owned()),
        Member::Set(gate) => SetMember::Set(quorum_set(config, gate)),
    }
}

pub(super) fn describe(space: &Space, changes: &[Change]) -> Vec<Step> {
    let config = space.config;
    let ids = |processes: &[Pid]| config.ids(&config.set(processes.iter().copied()));
    let mut outlines = HashMap::new();
    let describe = |change: &Change| {
        let rule = &space.rules[change.rule];
        let slices = rule.slices.as_deref().unwrap_or_default();
        let (mut gate, mut within) = (&config.gates[rule.gate], Vec::new());
        for seat in &change.path {
            if let Member::Set(inner) = seat.member(gate) {
                within.push(quorum_set(config, inner));
                gate = &config.gates[inner];
            }
        }
        let (mut first, mut slice) = (Outline { threshold: gate.threshold, members: gate.width() }, None);
        match change.edit {
            Move::AddSlice(_) | Move::DropSlice(_) => first = Outline { threshold: 1, members: slices.len() },
            Move::ToggleInSlice(i, _) => {
                let (threshold, members) = (slices[i].len(), ids(&slices[i]));
                within.push(QuorumSet {
                    threshold,
                    members: members.into_iter().map(SetMember::Process).collect(),
                });
                (first, slice) = (Outline { threshold, members: threshold }, Some(i));
            }
            _ => {}
        }
        let (edit, threshold, members) = match change.edit {
            Move::Raise => (Edit::Raise, 1, 0),
            Move::Lower => (Edit::Lower, -1, 0),
            Move::Toggle(Seat::New(new)) => (Edit::Add(member(config, new)), 0, 1),
            Move::Toggle(old) => (Edit::Drop(member(config, old.member(gate))), 0, -1),
            Move::AddSlice(ref new) => (Edit::AddSlice(ids(new)), 0, 1),
            Move::DropSlice(i) => (Edit::DropSlice(ids(&slices[i])), 0, -1),
            Move::ToggleInSlice(i, p) if slices[i].contains(&p) => {
                (Edit::DropFromSlice(config.id(p).to_owned()), -1, -1)
            }
            Move::ToggleInSlice(_, p) => (Edit::AddToSlice(config.id(p).to_owned()), 1, 1),
        };
        let outline = outlines.entry((change.rule, change.path.clone(), slice)).or_insert(first);
        let from = *outline;
        outline.threshold = from.threshold.saturating_add_signed(threshold);
        outline.members = from.members.saturating_add_signed(members);
        let process = &config.processes[rule.processes[0]];
        let operator = process.organization.as_ref().unwrap_or(&process.id).clone();
        Step { operator, processes: ids(&rule.processes), within, edit, from, to: *outline }
    };
    changes.iter().map(describe).collect()
}
