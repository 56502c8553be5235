//! What the league check knows: a lemma where it holds, and a first guess where it does not.

use crate::Result;
use crate::analysis::Problem;
use crate::encode::protocol::Proved;
use crate::error::unless_stopped;
use crate::model::{ProcessSet, SplitQuery};
use crate::search::{Best, Query, Search};

#[derive(Default)]
pub(super) struct Known {
    pub proved: Proved,
    /// The counterexamples that `check` shows, that to consistency first.
    pub suspects: Vec<Suspect>,
}

/// An admissible fault set that the candidate tolerates, under which to look for a run first.
pub(super) struct Suspect {
    pub faulty: ProcessSet,
    /// Members to watch, and the quorums that they are to use.
    pub sides: Option<(ProcessSet, [ProcessSet; 2])>,
}

impl Suspect {
    /// A setting in which nothing should go wrong, around one member that trusts few others.
    pub fn harmless(problem: &Problem) -> Result<Option<Suspect>> {
        let Problem { config, league, .. } = problem;
        let Some(faulty) = problem.tolerated_example()?.filter(|_| !problem.plain) else { return Ok(None) };
        let members = league - &faulty;
        let central = config.cores().into_iter().flatten().find(|&p| members.contains(p));
        let sides = central.or(members.iter().next()).and_then(|root| {
            let quorum = config.minimal_quorum_of(root, &config.survivors(&faulty), &faulty)?;
            Some((config.set([root]), [quorum.clone(), quorum]))
        });
        Ok(Some(Suspect { faulty, sides }))
    }
}

impl Known {
    /// Runs the searches of `check`, and so arrives at the same fault sets. One that is stopped teaches nothing.
    pub fn learn(problem: &Problem) -> Result<Known> {
        let mut known = Known::default();
        if problem.plain {
            return Ok(known);
        }
        problem.budget.progress(|| "checking the league".to_owned());
        let query = SplitQuery::inconsistency(&problem.league);
        match unless_stopped(problem.split_search(&query).and_then(|search| smallest(problem, search)))? {
            Ok(Some(best)) => {
                let split = problem.tidy_split(&query, &best.witness)?;
                let sides = Some((problem.config.set(split.roots), split.quorums));
                known.suspects.push(Suspect { faulty: split.faulty, sides });
            }
            Ok(None) => known.proved.consistent = true,
            Err(_) => {}
        }
        let search = Query::new(problem, |encoder, formula| encoder.unavailable(formula, &problem.league));
        match unless_stopped(search.and_then(|search| smallest(problem, search)))? {
            Ok(Some(best)) if known.suspects.iter().any(|suspect| suspect.faulty == best.witness) => {}
            Ok(Some(best)) => known.suspects.push(Suspect { faulty: best.witness, sides: None }),
            Ok(None) => known.proved.available = true,
            Err(_) => {}
        }
        Ok(known)
    }
}

/// Shrinking takes only part of a time limit, so that the attack is still found.
fn smallest<S: Search>(problem: &Problem, mut search: S) -> Result<Option<Best<S::Witness>>> {
    search.find(&problem.budget)?.map(|first| search.shrink(first, &problem.budget.share(2))).transpose()
}
