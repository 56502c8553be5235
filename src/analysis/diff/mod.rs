//! Compares two configurations: whose trust changed, and how the verdicts and margins moved.

mod trust;

pub(crate) use trust::{Kind, TrustChange};

use super::survey::{Survey, survey};
use crate::search::parallel::both;
use crate::{Check, Configuration, Options, Result, Verdict};
use itertools::Itertools;
use serde::Serialize;

#[derive(Debug, Serialize)]
pub(crate) struct Diff {
    /// `Holds` when it is proved that nothing got worse.
    pub verdict: Verdict,
    pub changes: Vec<TrustChange>,
    /// Processes with known assumptions that have no quorum now, and had one or were just set up.
    pub stranded: Vec<String>,
    pub measures: Vec<Measure>,
    pub old: Survey,
    pub new: Survey,
}

#[derive(Debug, Serialize)]
pub(crate) struct Measure {
    pub name: Quantity,
    /// Whose own margin this is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub process: Option<String>,
    pub change: Change,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Quantity {
    League,
    Intersection,
    Splitting,
    Blocking,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Change {
    Better,
    Same,
    Worse,
    /// There was nothing to compare with.
    New,
    Unknown,
}

/// `watched` are the ids of nodes whose own margins count too, as do those of a node that alone has changed.
pub(crate) fn diff(
    old: &Configuration,
    new: &Configuration,
    options: &Options,
    watched: &[String],
) -> Result<Diff> {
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
        let change = Change::between(name.range(&before, process), name.range(&after, process)?);
        Some(Measure { name, process: process.map(str::to_owned), change })
    };
    let measures = common.chain(own).filter_map(measure).collect_vec();

    let (had_quorum, has_quorum) = (old.survivors(&old.nobody()), new.survivors(&new.nobody()));
    let should_have =
        |id: &str| watched.iter().any(|own| own == id) || old.pid(id).is_some_and(|p| had_quorum.contains(p));
    let stranded =
        new.ids(&new.set_where(|p| {
            new.assumptions(p).is_some() && !has_quorum.contains(p) && should_have(new.id(p))
        }));

    let verdicts = measures.iter().map(|measure| match measure.change {
        Change::Worse => Verdict::Violated,
        Change::Unknown => Verdict::Unknown,
        Change::Better | Change::Same | Change::New => Verdict::Holds,
    });
    let verdict = Verdict::of_all(verdicts.chain((!stranded.is_empty()).then_some(Verdict::Violated)));
    Ok(Diff { verdict, changes, stranded, measures, old: before, new: after })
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
    let least = check.fault_sets().map(|set| set.at_least.unwrap_or(set.size())).min().unwrap_or(unbroken);
    let most = check.fault_sets().map(|set| set.size()).min().unwrap_or(unbroken);
    [if check.stopped.is_some() { 0 } else { least }, most]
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
