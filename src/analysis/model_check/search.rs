//! Searches the broadcast and voting: a proof in the coarse model, or else ever larger unrollings.

use super::league::Suspect;
use super::{Checker, SIDE_CONFLICTS};
use crate::Result;
use crate::analysis::Problem;
use crate::checker::textbook::members;
use crate::encode::protocol::broadcast::{Coarse, Origin, Script, Size, Unrolling};
use crate::encode::protocol::{Goal, Subject};
use crate::model::{Faults, ProcessSet};
use crate::protocol::Guarantee;
use crate::solver::Probe;
use itertools::Itertools;

/// SEND, READY and delivery: the steps of a run in which nothing is delayed.
pub(super) const SHORTEST_SUCCESS: usize = 3;
/// The most links times steps and values in an unrolling that only tries out a guess.
const LARGEST_GUESS: usize = 300_000;
/// The effort for each try of a guess.
const GUESS_CONFLICTS: u32 = 2_000;

/// The search for an execution within `size` that meets `goal`.
#[derive(Clone, Copy)]
pub(super) struct Hunt<'a> {
    pub problem: &'a Problem<'a>,
    pub subject: Subject<'a>,
    pub origin: Origin,
    pub size: Size,
    pub goal: Goal,
}

/// Whether `property` speaks only of a correct sender, or of a unanimous vote.
pub(super) fn needs_correct_sender(property: Guarantee) -> bool {
    matches!(property, Guarantee::Validity | Guarantee::Integrity)
}

impl Hunt<'_> {
    /// Such an execution, or `None` if there is none.
    pub fn run(mut self, checker: &Checker) -> Result<Option<Script>> {
        let mut guesses = Vec::new();
        if !self.problem.plain {
            let harmless;
            let suspects = if let Goal::Violate(property) = self.goal {
                // These are mostly proved at once, even where the league check is hard.
                if needs_correct_sender(property)
                    && checker.known.get().is_none()
                    && (self.is_ruled_out()? || matches!(self.coarse(false)?, Probe::Impossible))
                {
                    return Ok(None);
                }
                let known = checker.known()?;
                self.subject.proved = known.proved;
                self.size = self.size.enough_for(&self.subject, self.origin, property);
                if self.is_ruled_out()? {
                    return Ok(None);
                }
                &known.suspects
            } else {
                harmless = Vec::from_iter(Suspect::harmless(self.problem)?);
                &harmless
            };
            for suspect in suspects {
                if let Some(script) = self.under(suspect)? {
                    return Ok(Some(script));
                }
            }
            let Some((faulty, examples)) = self.coarse(true)?.decided()? else { return Ok(None) };
            if let Some(script) = self.nearby(&faulty, &examples, &[])? {
                return Ok(Some(script));
            }
            guesses =
                suspects.iter().map(|suspect| suspect.faulty.clone()).chain([faulty]).unique().collect();
        }
        for size in self.sizes().filter(|&size| size != self.size) {
            if let Probe::Found(script) = self.unroll(size, &guesses, &[], Some(SIDE_CONFLICTS))? {
                return Ok(Some(script));
            }
        }
        self.unroll(self.size, &guesses, &[], None)?.decided()
    }

    /// Whether the lemmas rule the goal out with no look at a threshold.
    fn is_ruled_out(&self) -> Result<bool> {
        let sketch = Hunt { subject: Subject { sketch: true, ..self.subject }, ..*self };
        Ok(matches!(sketch.coarse(false)?, Probe::Impossible))
    }

    /// Growing sizes up to the whole. Most attacks need only two values, and hardly any more than three.
    fn sizes(&self) -> impl Iterator<Item = Size> {
        let depths = std::iter::successors(Some(SHORTEST_SUCCESS), |depth| Some(2 * depth - 2));
        let depths = depths.take_while(|&depth| depth < self.size.depth).chain([self.size.depth]);
        let sizes = depths.flat_map(|depth| [2, 3].map(|values| Size { depth, values }.within(self.size)));
        sizes.sorted_by_key(|size| size.depth * size.values.pow(2)).chain([self.size]).unique()
    }

    /// Runs `work` on the same search with exactly `faulty` failing, and with `league` as the candidate.
    fn narrowed<T>(&self, faulty: &ProcessSet, league: &ProcessSet, work: impl FnOnce(Hunt) -> T) -> T {
        let faults = Faults { exact: Some(faulty.clone()), ..self.problem.faults.clone() };
        let problem = Problem { league: league.clone(), ..self.problem.with_faults(faults) };
        work(Hunt {
            problem: &problem,
            subject: problem.subject(self.subject.variant, self.subject.flaw),
            ..*self
        })
    }

    /// Tries one fault set with limited effort, first with the suggested sides.
    fn under(&self, Suspect { faulty, sides }: &Suspect) -> Result<Option<Script>> {
        let mut hints = Vec::new();
        if let Some((roots, quorums)) = sides {
            let [first, second] = quorums.each_ref().map(|quorum| quorum - faulty);
            hints = match self.goal {
                Goal::Violate(Guarantee::Consistency | Guarantee::Agreement) => vec![vec![first, second]],
                _ => vec![vec![first.clone()], vec![second.clone()], vec![first, second]],
            };
            if let Some(script) = self.nearby(faulty, roots, &hints)? {
                return Ok(Some(script));
            }
        }
        self.narrowed(faulty, &self.problem.league, |hunt| {
            let nearby = match hunt.coarse(false)? {
                Probe::Impossible => return Ok(None),
                Probe::Found((_, examples)) => hunt.nearby(faulty, &examples, &[])?,
                Probe::GaveUp => None,
            };
            if nearby.is_some() { Ok(nearby) } else { hunt.try_sizes(usize::MAX, &hints) }
        })
    }

    /// A quick try with only the `examples` as the candidate.
    ///
    /// Nobody out of their reach affects them, so what happens to them also happens in the whole.
    fn nearby(
        &self,
        faulty: &ProcessSet,
        examples: &ProcessSet,
        hints: &[Vec<ProcessSet>],
    ) -> Result<Option<Script>> {
        self.narrowed(faulty, examples, |hunt| {
            // The others' steps would not be counted, which only the complete depth can afford.
            let is_whole = hunt.subject.scope() == self.subject.scope();
            if !is_whole && self.size.depth < Size::complete(&self.subject, self.origin).depth {
                return Ok(None);
            }
            hunt.try_sizes(if is_whole { 1 } else { 3 }, hints)
        })
    }

    /// Tries the `most` smallest sizes, until they get large or hard.
    fn try_sizes(&self, most: usize, hints: &[Vec<ProcessSet>]) -> Result<Option<Script>> {
        let links = self.subject.scope().len().pow(2);
        let is_small = |size: &Size| links * (size.depth + size.values) <= LARGEST_GUESS;
        let mut patience = 2;
        for size in self.sizes().take(most).filter(is_small) {
            match self.unroll(size, &[], hints, Some(GUESS_CONFLICTS))? {
                Probe::Found(script) => return Ok(Some(script)),
                Probe::Impossible => {}
                Probe::GaveUp if patience > 1 => patience -= 1,
                Probe::GaveUp => break,
            }
        }
        Ok(None)
    }

    /// A fault set under which the coarse model meets the goal, and members that show it. If that is
    /// impossible, no execution meets it. A `thorough` search does not give up, and finds a small set.
    fn coarse(&self, thorough: bool) -> Result<Probe<(ProcessSet, ProcessSet)>> {
        let Hunt { problem, goal, .. } = *self;
        problem.budget.check()?;
        problem.budget.progress(|| format!("{goal} in the coarse model"));
        let mut session = problem.session()?;
        let coarse = Coarse::new(&mut session.formula, self.subject, self.origin, self.size.values);
        let met = coarse.meets(&mut session.formula, goal);
        session.formula.require(met);
        let found = match session.probe(&[], (!thorough).then_some(SIDE_CONFLICTS), &problem.budget)? {
            Probe::Found(first) if thorough => {
                problem.with_fewer_faults(&mut session, coarse.adversary(), met, first)?
            }
            Probe::Found(first) => first,
            Probe::Impossible => return Ok(Probe::Impossible),
            Probe::GaveUp => return Ok(Probe::GaveUp),
        };
        Ok(Probe::Found((members(&coarse.adversary().faulty, &found), coarse.examples(&found))))
    }

    /// Tries each fault set in `guesses`, each list of sides in `hints`, and then anything. With a limit
    /// on `conflicts`, it may miss an execution.
    fn unroll(
        &self,
        size: Size,
        guesses: &[ProcessSet],
        hints: &[Vec<ProcessSet>],
        conflicts: Option<u32>,
    ) -> Result<Probe<Script>> {
        let Hunt { problem, goal, .. } = *self;
        let budget = &problem.budget;
        budget.check()?;
        budget.progress(|| format!("{goal} at depth {}, with up to {} values", size.depth, size.values));
        let mut session = problem.session()?;
        let unrolling = Unrolling::new(&mut session.formula, self.subject, self.origin, size, budget)?;
        let met = unrolling.meets(&mut session.formula, goal, conflicts.map_or(usize::MAX, |_| size.depth));
        session.formula.require(met);
        let guesses = guesses.iter().map(|faulty| unrolling.adversary().exactly(faulty));
        for assumptions in guesses.chain(hints.iter().map(|sides| unrolling.taking(sides))) {
            if let Probe::Found(found) = session.probe(&assumptions, Some(GUESS_CONFLICTS), budget)? {
                return Ok(Probe::Found(unrolling.script(&found, goal)));
            }
        }
        Ok(match session.probe(&[], conflicts, budget)? {
            Probe::Found(first) => {
                let best = problem.with_fewer_faults(&mut session, unrolling.adversary(), met, first)?;
                Probe::Found(unrolling.script(&best, goal))
            }
            Probe::Impossible => Probe::Impossible,
            Probe::GaveUp => Probe::GaveUp,
        })
    }
}
