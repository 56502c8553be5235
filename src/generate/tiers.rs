//! Families in which each process counts organizations.

use super::{add, all_but, numbered, part, two_thirds, within_limits};
use crate::model::{Assumptions, Builder, Configuration, GateId, Pid};
use crate::{Error, Result};
use fastrand::Rng;

/// Organizations of equal size, each of which counts when a majority of its validators do.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Tier {
    /// The number of organizations.
    pub organizations: usize,
    /// The number of validators in each.
    pub validators: usize,
    /// How many organizations a validator needs; by default more than two thirds of those it lists.
    pub threshold: Option<usize>,
}

/// A configuration under construction, with the validators and the gate of each organization.
#[derive(Default)]
struct Draft {
    builder: Builder,
    organizations: Vec<(Vec<Pid>, GateId)>,
}

impl Draft {
    fn add_organization(&mut self, name: &str, size: usize, threshold: usize) -> Result<()> {
        let members = add(&mut self.builder, numbered(&format!("{name}-v"), size))?;
        members.iter().for_each(|&p| self.builder.processes[p].organization = Some(name.to_owned()));
        let gate = self.builder.gate(threshold, members.clone(), Vec::new());
        self.organizations.push((members, gate));
        Ok(())
    }

    fn over(&mut self, threshold: usize, listed: impl IntoIterator<Item = usize>) -> GateId {
        let inner = listed.into_iter().map(|o| self.organizations[o].1).collect();
        self.builder.gate(threshold, Vec::new(), inner)
    }

    fn give_everybody(&mut self, threshold: usize, in_own_slices: bool) {
        let gate = self.over(threshold, 0..self.organizations.len());
        self.builder
            .processes
            .iter_mut()
            .for_each(|p| p.assumptions = Some(Assumptions { gate, in_own_slices }));
    }
}

impl Tier {
    /// A tier with the default threshold.
    pub fn new(organizations: usize, validators: usize) -> Tier {
        Tier { organizations, validators, threshold: None }
    }

    /// Every validator has the same quorum set.
    pub fn equal(self) -> Result<Configuration> {
        self.with_watchers(0, 0)
    }

    /// Each organization drops a share of the others.
    pub fn dropping(self, drop: f64, seed: u64) -> Result<Configuration> {
        let (k, rng) = (self.organizations, &mut Rng::with_seed(seed));
        let mut draft = self.draft(0, k)?;
        let dropped = part(drop, k - 1)?;
        let threshold = self.threshold_over(k - dropped)?;
        for o in 0..k {
            let gate = draft.over(threshold, all_but(k, Some(o), dropped, rng));
            for &p in &draft.organizations[o].0 {
                draft.builder.processes[p].assumptions = Some(Assumptions { gate, in_own_slices: true });
            }
        }
        Ok(draft.builder.finish())
    }

    /// An equal tier, and processes that nobody trusts. Each drops up to a third of the organizations.
    pub fn with_watchers(self, watchers: usize, seed: u64) -> Result<Configuration> {
        let (k, rng) = (self.organizations, &mut Rng::with_seed(seed));
        let mut draft = self.draft(watchers, watchers)?;
        draft.give_everybody(self.threshold_over(k)?, true);
        for p in add(&mut draft.builder, numbered("watcher", watchers))? {
            let listed = all_but(k, None, rng.usize(..=k / 3), rng);
            let gate = draft.over(two_thirds(listed.len()), listed);
            draft.builder.processes[p].assumptions = Some(Assumptions { gate, in_own_slices: true });
        }
        Ok(draft.builder.finish())
    }

    fn draft(self, other_processes: usize, distinct_sets: usize) -> Result<Draft> {
        if self.organizations == 0 || self.validators == 0 {
            return Err(Error::Input("--organizations and --validators must be at least 1".to_owned()));
        }
        let processes = self.organizations.saturating_mul(self.validators).saturating_add(other_processes);
        within_limits(processes, distinct_sets.saturating_mul(self.organizations))?;
        let mut draft = Draft::default();
        for name in numbered("org", self.organizations) {
            draft.add_organization(&name, self.validators, self.validators / 2 + 1)?;
        }
        Ok(draft)
    }

    fn threshold_over(self, listed: usize) -> Result<usize> {
        match self.threshold.unwrap_or(two_thirds(listed)) {
            threshold if (1..=listed).contains(&threshold) => Ok(threshold),
            _ => Err(Error::Input(format!(
                "--threshold must be from 1 to {listed}, the number of organizations that a validator lists"
            ))),
        }
    }
}

/// A system whose common threshold is one too low for a league, or with `mended` just high enough.
///
/// An organization needs 2g + 1 of its 3g + 1 validators, so any three slices that count it share
/// a process. Q³ therefore holds exactly when any three slices count a common organization, which
/// is when the threshold is above two thirds.
pub fn near_miss(k: usize, mended: bool, in_own_slices: bool, seed: u64) -> Result<Configuration> {
    if k < 2 {
        return Err(Error::Input("--organizations must be at least 2".to_owned()));
    }
    within_limits(k, k)?;
    let (mut draft, mut rng) = (Draft::default(), Rng::with_seed(seed));
    for name in numbered("org", k) {
        let g = rng.usize(..3);
        draft.add_organization(&name, 3 * g + 1, 2 * g + 1)?;
    }
    draft.give_everybody(two_thirds(k) - usize::from(!mended), in_own_slices);
    Ok(draft.builder.finish())
}
