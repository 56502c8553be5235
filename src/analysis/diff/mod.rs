//! Compares two configurations: whose trust changed, and how the verdicts and margins moved.

mod answer;
mod trust;

pub use answer::{Change, Diff, DiffOptions, Measure, Quantity};
pub use trust::{ChangeKind, TrustChange};
pub(crate) use trust::{is_trust_changed, shapes};

/// What the library exports from here.
pub(crate) mod api {
    pub use super::{Change, ChangeKind, Diff, DiffOptions, Measure, Quantity, TrustChange, diff};
    pub use crate::analysis::survey::Survey;
}

use super::network::floors;
use super::survey::{Survey, survey};
use crate::search::parallel::both;
use crate::{Check, Configuration, FaultSet, Finding, Options, Result, Verdict};
use itertools::Itertools;

/// Compares two configurations under one fault model.
///
/// # Errors
///
/// If a name stands for no process, the fault model would hide a required margin, or the solver cannot be run.
pub fn diff(
    old: &Configuration,
    new: &Configuration,
    asked: &DiffOptions,
    options: &Options,
) -> Result<Diff> {
    let floors = floors([asked.min_splitting, asked.min_blocking], &options.faults)?;
    let watched: Vec<String> =
        asked.processes.iter().map(|name| new.resolve_id(name, "--for")).try_collect()?;
    let (had_quorum, has_quorum) = (old.survivors(&old.nobody()), new.survivors(&new.nobody()));
    let changes = trust::changes(old, new);
    let has_rule =
        |change: &&TrustChange| new.pid(&change.process).is_some_and(|p| new.assumptions(p).is_some());
    let alone = changes.iter().exactly_one().ok().filter(has_rule).map(|change| &change.process);
    let watched = watched.iter().chain(alone).cloned().collect_vec();
    let (before, after) = both(|| survey(old, options, &watched), || survey(new, options, &watched))?;
    let margins = [Quantity::Splitting, Quantity::Blocking];
    let common =
        [Quantity::League, Quantity::Intersection].into_iter().chain(margins).map(|name| (None, name));
    let own = after.watched().flat_map(|id| margins.map(|name| (Some(id), name)));
    let measure = |(process, name): (Option<&str>, Quantity)| {
        // The splitting margin of what has halted means nothing.
        let is_halted = |survey: &Survey| {
            name == Quantity::Splitting && Quantity::Blocking.range(survey, process) == Some([0, 0])
        };
        let was = name.range(&before, process).filter(|_| !is_halted(&before) || is_halted(&after));
        let change = match Change::between(was, name.range(&after, process)?) {
            Change::Better if is_halted(&after) => Change::NoGain,
            Change::Better
                if name == Quantity::League && is_by_tolerating_less(&before.check, &after.check) =>
            {
                Change::NoGain
            }
            change => change,
        };
        Some(Measure { name, process: process.map(str::to_owned), change })
    };
    let measures = common.chain(own).filter_map(measure).collect_vec();
    let measured = [&after.network].into_iter().chain(&after.own);
    let requirements = measured
        .flat_map(|margins| floors.iter().map(|&(question, n)| margins.require(question, n)))
        .collect_vec();

    let (was_live, is_live) = (old.with_live_quorum(), new.with_live_quorum());
    let lost = (&(&has_quorum - &is_live) - &new.not_validating()).iter().collect_vec();
    let lost = lost.into_iter().filter(|&p| old.pid(new.id(p)).is_some_and(|p| was_live.contains(p)));
    let without_live_quorum = new.ids(&new.set(lost));
    let should_have =
        |id: &str| watched.iter().any(|own| own == id) || old.pid(id).is_some_and(|p| had_quorum.contains(p));
    let stranded =
        new.ids(&new.set_where(|p| {
            new.assumptions(p).is_some() && !has_quorum.contains(p) && should_have(new.id(p))
        }));

    let verdicts = measures.iter().map(|measure| match measure.change {
        Change::Worse => Verdict::Violated,
        Change::Unknown => Verdict::Unknown,
        Change::Better | Change::NoGain | Change::Same | Change::New => Verdict::Holds,
    });
    let verdict = Verdict::of_all(
        verdicts
            .chain(requirements.iter().map(|r| r.status))
            .chain((!stranded.is_empty()).then_some(Verdict::Violated)),
    );
    Ok(Diff {
        verdict,
        changes,
        stranded,
        without_live_quorum,
        measures,
        requirements,
        old: before,
        new: after,
    })
}

/// The least and the most that a quantity can be. More is safer.
type Range = [usize; 2];

impl Quantity {
    fn range(self, survey: &Survey, process: Option<&str>) -> Option<Range> {
        Some(match self {
            Quantity::League => league_range(&survey.check),
            Quantity::Intersection => match survey.network.verdict? {
                Verdict::Holds => [1, 1],
                Verdict::Violated | Verdict::Vacuous => [0, 0],
                Verdict::Unknown => [0, 1],
            },
            Quantity::Splitting => survey.margins(process)?.splitting().range(),
            Quantity::Blocking => survey.margins(process)?.blocking().range(),
        })
    }
}

/// The faults that it takes to break the league. A vacuous one counts as broken already.
fn league_range(check: &Check) -> Range {
    let unbroken = if check.verdict == Verdict::Vacuous { 0 } else { usize::MAX };
    let least = check.fault_sets().map(|set| set.range()[0]).min().unwrap_or(unbroken);
    let most = check.fault_sets().map(|set| set.size()).min().unwrap_or(unbroken);
    [if check.stopped.is_some() { 0 } else { least }, most]
}

/// Whether a league's margin may have risen only because members left, or tolerate fewer fault sets.
fn is_by_tolerating_less(before: &Check, after: &Check) -> bool {
    let range = |found: Finding<&FaultSet>| match found {
        Finding::Found(set) => set.range(),
        Finding::None => [usize::MAX; 2],
        _ => [0, usize::MAX],
    };
    let [was, is] = [before, after].map(|check| range(check.untolerated.map(|set| &set.faults)));
    let [_, broken_by] = league_range(before);
    let forks_as_easily = range(after.untolerated_split.map(|set| &set.faults))[0] <= broken_by;
    let was_starved =
        before.availability.counterexample.as_ref().is_some_and(|c| c.faults.size() == broken_by);
    let has_shrunk = before.league.iter().any(|id| after.league.binary_search(id).is_err());
    forks_as_easily || is[0] < was[1] && (was_starved || has_shrunk)
}

impl Diff {
    /// What the measures overlook because they count nodes that have stopped validating.
    pub(crate) fn warning(&self, new: &Configuration) -> Option<String> {
        let lost = match &self.without_live_quorum[..] {
            [] => return None,
            _ if new.with_live_quorum().is_empty() => "no live quorum is left".to_owned(),
            ids => {
                format!("no live quorum is left for {}", crate::formats::display::Names::new(new).list(ids))
            }
        };
        Some(format!("{lost}, but the answer counts nodes that are not validating; add --only-validating"))
    }
}

impl Change {
    fn between(before: Option<Range>, [least, most]: Range) -> Change {
        match before {
            None if least == most => Change::New,
            Some([was_least, _]) if most < was_least => Change::Worse,
            Some([_, was_most]) if least > was_most => Change::Better,
            Some(before) if least == most && before == [least, most] => Change::Same,
            _ => Change::Unknown,
        }
    }
}
