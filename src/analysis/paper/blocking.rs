//! Inductive blocking, round by round, with the cause of each step.

use crate::analysis::Problem;
use crate::checker::witness::ensure;
use crate::model::{Configuration, GateId, Pid, ProcessSet};
use crate::search::unsound;
use crate::{Options, Result};
use serde::Serialize;
use std::collections::BTreeSet;

/// Whom a set blocks, directly and then through those that it has blocked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Blocking {
    /// The set B at the start.
    pub from: Vec<String>,
    /// The processes that each round adds. No round is empty.
    pub rounds: Vec<Vec<String>>,
    /// B⁺: the start and all the rounds.
    pub blocked: Vec<String>,
    /// Faulty processes, which never join.
    pub faulty: Vec<String>,
    /// The correct members of the candidate that are never blocked.
    pub unreached: Vec<String>,
}

/// Repeats blocking from the named processes until nobody new is blocked.
///
/// A process with no slices is blocked by any set. If the options give an exact fault set, its
/// members pass nothing on, as in the cascade property. No solver is involved.
///
/// # Errors
///
/// If `from` or the options name no process.
pub fn blocking(config: &Configuration, from: &[String], options: &Options) -> Result<Blocking> {
    let problem = Problem::new(config, options)?;
    let from = config.resolve(from, "--from")?;
    let faulty = problem.faults.exact.clone().unwrap_or_else(|| config.nobody());
    let spread = Spread::new(config, &from, &faulty)?;
    Ok(Blocking {
        from: config.ids(&from),
        rounds: spread.rounds.iter().map(|round| ids(config, round)).collect(),
        blocked: config.ids(&spread.blocked),
        faulty: config.ids(&faulty),
        unreached: config.ids(&(&(&problem.league - &faulty) - &spread.blocked)),
    })
}

pub(super) fn ids<'a>(config: &Configuration, processes: impl IntoIterator<Item = &'a Pid>) -> Vec<String> {
    processes.into_iter().map(|&p| config.id(p).to_owned()).collect()
}

#[derive(Clone, Copy)]
enum Member {
    Process(Pid),
    Gate(GateId),
}

pub(super) struct Spread {
    /// Each round is sorted.
    pub rounds: Vec<Vec<Pid>>,
    pub blocked: ProcessSet,
    /// The members that each gate lost, in order, up to the one that it could not spare.
    lost: Vec<Vec<Member>>,
}

impl Spread {
    pub fn new(config: &Configuration, from: &ProcessSet, immune: &ProcessSet) -> Result<Self> {
        let gates = &config.gates;
        let (mut listing_process, mut listing_gate) = (vec![vec![]; config.len()], vec![vec![]; gates.len()]);
        for (g, gate) in gates.iter().enumerate() {
            gate.processes.iter().for_each(|&p| listing_process[p].push(g));
            gate.inner.iter().for_each(|&inner| listing_gate[inner].push(g));
        }
        let (mut owners, mut round) = (vec![vec![]; gates.len()], Vec::new());
        for p in (!&(from | immune)).iter() {
            config.assumptions(p).map_or(&mut round, |a| &mut owners[a.gate]).push(p);
        }
        let fatal = |g: GateId| gates[g].width() + 1 - gates[g].threshold;

        let mut spread =
            Spread { rounds: Vec::new(), blocked: from.clone(), lost: vec![vec![]; gates.len()] };
        let mut falling: Vec<Member> = from.iter().rev().map(Member::Process).collect();
        falling.extend((0..gates.len()).filter(|&g| fatal(g) == 0).map(Member::Gate));
        loop {
            while let Some(member) = falling.pop() {
                let listing = match member {
                    Member::Process(p) => &listing_process[p],
                    Member::Gate(g) => {
                        round.append(&mut owners[g]);
                        &listing_gate[g]
                    }
                };
                for &g in listing {
                    if spread.lost[g].len() < fatal(g) {
                        spread.lost[g].push(member);
                        falling.extend((spread.lost[g].len() == fatal(g)).then_some(Member::Gate(g)));
                    }
                }
            }
            if round.is_empty() {
                break;
            }
            round.sort_unstable();
            spread.blocked.extend(round.iter().copied());
            falling.extend(round.iter().rev().copied().map(Member::Process));
            spread.rounds.push(std::mem::take(&mut round));
        }
        let agrees = spread.blocked == !&config.greatest_inclusive(&!from, immune);
        ensure(agrees, "the rounds do not end in the inductively blocked set").map_err(unsound)?;
        Ok(spread)
    }

    /// Processes of earlier rounds that leave the fallen `gate` unmet.
    pub fn blockers(&self, gate: GateId) -> BTreeSet<Pid> {
        let (mut blockers, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::new(), vec![gate]);
        while let Some(g) = pending.pop() {
            for &member in &self.lost[g] {
                match member {
                    Member::Process(p) => drop(blockers.insert(p)),
                    Member::Gate(inner) => pending.extend(seen.insert(inner).then_some(inner)),
                }
            }
        }
        blockers
    }

    /// The process whose loss brought `gate` down, unless no set ever met it.
    pub fn last_straw(&self, mut gate: GateId) -> Option<Pid> {
        loop {
            match *self.lost[gate].last()? {
                Member::Process(p) => return Some(p),
                Member::Gate(inner) => gate = inner,
            }
        }
    }
}
