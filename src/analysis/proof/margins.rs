//! Analyzes a network, and writes a folder of evidence for intersection and the two margins.

use super::folder::Draft;
use super::refutation::Turns;
use super::write::write_proof;
use crate::analysis::Problem;
use crate::checker::evidence::claim::Unrolling;
use crate::checker::evidence::margins::Margins;
use crate::error::unless_stopped;
use crate::{
    Analysis, Configuration, DisjointQuorums, Error, FaultSet, Finding, Inconsistency, Margin, Options,
    Property, Question, Questions, Result, Stop, Verdict, VerifiedMargins, analyze,
};
use std::path::Path;

const PROVABLE: [Question; 3] = [Question::Intersection, Question::Splitting, Question::Blocking];

/// The answer of [`analyze`], and whether its proof was written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProvedMargins {
    /// The answer. If the proof is unwritten, its verdict is `Unknown` unless it has a counterexample.
    pub analysis: Analysis,
    /// Why no proof was written. The folder is then as it was before.
    pub unwritten: Option<Stop>,
}

/// Like [`analyze`], but also writes evidence to `folder` for [`verify`](crate::verify).
///
/// The proof covers intersection and the splitting and blocking sets, and no other question. It never
/// trusts a reduction, and is verified before the folder appears.
///
/// # Errors
///
/// As for `analyze`. Also if none of those three is asked, or if `folder` cannot be written or holds
/// anything but an earlier proof.
pub fn prove_margins(
    config: &Configuration,
    questions: &Questions,
    options: &Options,
    folder: &Path,
) -> Result<ProvedMargins> {
    let proof = MarginsProof::new(questions, folder)?;
    let mut analysis = analyze(config, questions, options)?;
    let unwritten = proof.write(config, options, &mut analysis)?;
    Ok(ProvedMargins { analysis, unwritten })
}

/// A proof that is yet to be written, for a caller that shows the answers as they come.
pub(crate) struct MarginsProof<'a> {
    folder: &'a Path,
    only: &'a [Question],
}

impl<'a> MarginsProof<'a> {
    /// Refuses what will not do before the work, not after it.
    pub fn new(questions: &'a Questions, folder: &'a Path) -> Result<Self> {
        let proof = MarginsProof { folder, only: &questions.only };
        if !PROVABLE.into_iter().any(|question| proof.is_asked(question)) {
            return Err(Error::Input(
                "--proof covers intersection, splitting and blocking, and --only names none of them"
                    .to_owned(),
            ));
        }
        Draft::new(folder).map(|_| proof)
    }

    fn is_asked(&self, question: Question) -> bool {
        self.only.is_empty() || self.only.contains(&question)
    }

    /// Returns why no proof was written, and then also marks `analysis` as stopped.
    pub fn write(
        self,
        config: &Configuration,
        options: &Options,
        analysis: &mut Analysis,
    ) -> Result<Option<Stop>> {
        let unwritten = match analysis.stopped {
            None => unless_stopped(self.try_to_write(config, options, analysis))?.err(),
            stopped => stopped,
        };
        if unwritten.is_some() && analysis.verdict != Some(Verdict::Violated) {
            (analysis.verdict, analysis.stopped) = (Some(Verdict::Unknown), unwritten);
        }
        Ok(unwritten)
    }

    fn try_to_write(&self, config: &Configuration, options: &Options, analysis: &Analysis) -> Result<()> {
        let problem = Problem::new(config, options)?;
        let nobody = FaultSet { faulty: Vec::new(), groups: None, minimum: true, at_least: None };
        let counterexample = analysis.counterexample.as_ref().map(|split| inconsistency(nobody, split));
        let mut found = VerifiedMargins {
            process: analysis.process.clone(),
            parted_from: None,
            intersection: analysis
                .verdict
                .filter(|_| self.is_asked(Question::Intersection))
                .map(|status| Property { status, counterexample }),
            splitting: property(&analysis.splitting_set, |found| {
                inconsistency(fault_set(&found.set), &found.split)
            }),
            blocking: property(&analysis.blocking_set, fault_set),
        };
        if found.process.is_some() && analysis.league.is_none() && found.splitting.is_some() {
            found.parted_from = Some(config.ids(&problem.top_tier()?));
        }
        let unrolling = found.blocking.as_ref().map(|_| unrolling(config, analysis));
        let (league, fault_model) = (analysis.league.clone(), analysis.fault_model.clone());
        let claim = Margins { league, fault_model, found, unproved: unproved(analysis) };
        write_proof(&problem, claim, unrolling, Turns::default(), self.folder).map(drop)
    }
}

/// The keys of the answers that a proof does not cover.
fn unproved(analysis: &Analysis) -> Vec<String> {
    let open = [
        ("top_tier", analysis.top_tier.is_open()),
        ("smallest_quorum", analysis.smallest_quorum.is_open()),
        ("critical_groups", analysis.critical_groups.is_open()),
        ("history_set", analysis.history_set.is_open()),
        ("each", analysis.each.is_open()),
    ];
    open.into_iter().filter(|(_, is_open)| !is_open).map(|(key, _)| key.to_owned()).collect()
}

/// Starts with one round, among the fewest processes that hold a quorum whenever the goal has one.
fn unrolling(config: &Configuration, analysis: &Analysis) -> Unrolling {
    let goal = analysis.process.as_ref().map(std::slice::from_ref).or(analysis.league.as_deref());
    let within = match goal.and_then(|ids| config.set_of_ids(ids).ok()) {
        Some(goal) => &config.reachable_from(&goal) & &config.survivors(&config.nobody()),
        None => config.set(config.cores().concat()),
    };
    Unrolling { within: config.ids(&within), rounds: 1 }
}

fn property<T, C>(finding: &Finding<T>, describe: impl FnOnce(&T) -> C) -> Option<Property<C>> {
    match finding {
        Finding::Found(set) => {
            Some(Property { status: Verdict::Violated, counterexample: Some(describe(set)) })
        }
        Finding::None => Some(Property { status: Verdict::Holds, counterexample: None }),
        _ => None,
    }
}

/// A bound short of the minimum has no evidence.
fn fault_set(margin: &Margin) -> FaultSet {
    FaultSet {
        faulty: margin.members.clone(),
        groups: margin.groups.clone(),
        minimum: margin.minimum,
        at_least: None,
    }
}

fn inconsistency(faults: FaultSet, split: &DisjointQuorums) -> Inconsistency {
    Inconsistency { faults, roots: split.roots.clone(), quorums: split.quorums.clone() }
}
