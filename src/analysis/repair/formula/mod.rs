//! The formula of edits: its solutions are the lists of steps that no lesson so far refutes.
//! See `encodings/repair.md`.

mod choices;
mod slices;
mod stellar;
mod tree;

pub(super) use choices::Reach;

use super::lesson::Lesson;
use super::space::{Change, RuleId, Space};
use crate::logic::{Assignment, Count, Lit};
use crate::model::ProcessSet;
use crate::solver::{Budget, Probe, Session, Solver};
use crate::{Result, Stop};
use choices::{Choices, sum};
use itertools::Itertools;
use slices::List;
use std::collections::BTreeMap;
use tree::{Grower, MOST_SEATS, Place};

/// The solver is asked in short bursts, so that one hard question does not hold up easier ones.
const CONFLICTS: u32 = 400;

/// One rule, with variables for its steps.
struct Draft {
    tree: Option<Place>,
    list: Option<List>,
    /// Whether it takes more steps than the cap. It may then be any rule at all.
    beyond: Lit,
    /// Whether each set that a lesson has spoken of meets it.
    known: BTreeMap<ProcessSet, Lit>,
}

pub(super) struct Edits<'a> {
    space: &'a Space<'a>,
    reach: Reach,
    session: Session,
    choices: Choices,
    /// A rule comes in when a lesson first speaks of it, since until then no edit to it can help.
    drafts: BTreeMap<RuleId, Draft>,
    costs: Vec<Count>,
    /// Whether solutions may use what is not spelled out.
    vague: Lit,
    /// Whether each demand is in force.
    in_force: BTreeMap<usize, Lit>,
    /// The solution behind the last proposal.
    last: Option<Assignment>,
}

/// What the formula has to offer.
pub(super) enum Proposal {
    Steps(Vec<Change>),
    /// There may be a solution that only this wider reach spells out.
    Widen(Reach),
    /// There is no solution, however much is spelled out.
    Impossible,
    GaveUp,
}

impl<'a> Edits<'a> {
    pub fn new(space: &'a Space<'a>, reach: Reach, solver: &Solver) -> Result<Self> {
        let mut session = Session::new(solver)?;
        let vague = session.formula.fresh();
        let (choices, drafts, costs, in_force) = Default::default();
        Ok(Edits { space, reach, session, choices, drafts, costs, vague, in_force, last: None })
    }

    pub fn size(&self) -> usize {
        self.session.formula.variables()
    }

    fn in_force(&mut self, demand: usize) -> Lit {
        *self.in_force.entry(demand).or_insert_with(|| self.session.formula.variable())
    }

    fn include(&mut self, r: RuleId) -> Result<()> {
        if self.drafts.contains_key(&r) {
            return Ok(());
        }
        let Edits { space, reach, choices, .. } = self;
        let (f, rule) = (&mut self.session.formula, &space.rules[r]);
        if space.sizes[rule.gate] > MOST_SEATS {
            return Err(Stop::TooLarge.into());
        }
        let mut grower = Grower { f, choices, space, reach, rule: r };
        let tree = rule.is_tree.then(|| grower.place(rule.gate, Vec::new(), Lit::TRUE)).transpose()?;
        let slices = rule.slices.as_ref().filter(|_| reach.joiners.is_some());
        let list = slices.map(|slices| List::new(grower, slices)).transpose()?;

        let mut costs =
            tree.iter().map(|top| top.cost).chain(list.iter().map(|list| list.cost)).collect_vec();
        if let [as_tree, as_list] = costs[..] {
            let one_way = [as_tree, as_list].map(|cost| !f.reaches(cost, 1));
            f.clause(one_way);
        }
        let is_capped = list.is_some() || tree.as_ref().is_some_and(|top| top.most > reach.cap);
        let beyond = if is_capped { f.fresh() } else { Lit::FALSE };
        choices.all.push((beyond, true));
        f.implies(beyond, self.vague);
        if let Some(top) = &tree {
            top.all().iter().flat_map(|place| &place.vague).for_each(|&digit| f.implies(digit, self.vague));
            if rule.in_own_slices && reach.joiners.is_some() {
                stellar::add_no_repeat(f, space, top)?;
            }
        }
        costs.push(f.all_or_nothing(beyond, if is_capped { reach.cap + 1 } else { 0 }));
        self.costs.push(sum(f, &costs));
        self.drafts.insert(r, Draft { tree, list, beyond, known: BTreeMap::new() });
        Ok(())
    }

    /// Whether `set` meets the rule after the steps. `at_first` says which gates of the input it meets.
    fn is_met(&mut self, r: RuleId, set: &ProcessSet, at_first: &[bool]) -> Result<Lit> {
        self.include(r)?;
        let (f, space) = (&mut self.session.formula, self.space);
        let unedited = Lit::from(at_first[space.rules[r].gate]);
        let Some(draft) = self.drafts.get_mut(&r) else { return Ok(unedited) };
        if let Some(&known) = draft.known.get(set) {
            return Ok(known);
        }
        let mut met = draft.list.as_ref().map_or(unedited, |list| list.is_met(f, set));
        if let Some(top) = &draft.tree {
            let as_tree = top.is_met(f, space, set, at_first);
            let is_tree = if draft.list.is_some() { f.reaches(top.cost, 1) } else { Lit::TRUE };
            let either = [f.and([is_tree, as_tree]), f.and([!is_tree, met])];
            met = f.or(either);
        }
        if draft.beyond != Lit::FALSE {
            let spelled = std::mem::replace(&mut met, f.fresh());
            f.clause([draft.beyond, !spelled, met]);
            f.clause([draft.beyond, spelled, !met]);
            // This much is true of any rule, and is all that is known of one beyond the cap.
            for (other, &other_met) in &draft.known {
                if other.is_subset(set) {
                    f.implies(other_met, met);
                } else if set.is_subset(other) {
                    f.implies(met, other_met);
                }
            }
            if set.is_empty() && !at_first.contains(&true) {
                f.require(!met);
            }
        }
        draft.known.insert(set.clone(), met);
        Ok(met)
    }

    /// Requires that one of the facts of `lesson` no longer holds.
    pub fn learn(&mut self, demand: usize, lesson: &Lesson, budget: &Budget) -> Result<()> {
        let config = self.space.config;
        let mut escapes = vec![!self.in_force(demand)];
        for fact in &lesson.facts {
            let counts = config.member_counts(&fact.set);
            let at_first =
                counts.iter().zip(&config.gates).map(|(&n, gate)| n >= gate.threshold).collect_vec();
            for &(r, _) in &fact.rules {
                budget.check()?;
                let met = self.is_met(r, &fact.set, &at_first)?;
                escapes.push(if fact.is_met { !met } else { met });
            }
        }
        if let Some((r, least)) = lesson.wide {
            self.include(r)?;
            let Draft { tree, beyond, .. } = &self.drafts[&r];
            escapes.extend(tree.iter().map(|top| !top.width.reaches(&mut self.session.formula, least)));
            escapes.push(*beyond);
        }
        self.session.formula.clause(escapes);
        Ok(())
    }

    /// Requires that every rule has a shape with which stellar-core starts.
    pub fn require_accepted_shapes(&mut self, demand: usize) -> Result<()> {
        let in_force = self.in_force(demand);
        for r in 0..self.space.rules.len() {
            self.include(r)?;
            let (f, Draft { tree, beyond, .. }) = (&mut self.session.formula, &self.drafts[&r]);
            let condition = f.and([in_force, !*beyond]);
            tree.iter().try_for_each(|top| stellar::require_accepted_shape(f, self.space, top, condition))?;
        }
        Ok(())
    }

    /// Requires a step towards more slices than the last proposal leaves, or one fewer away from them.
    pub fn learn_too_strict(&mut self, demand: usize) -> Result<()> {
        let Some(last) = self.last.take() else { return Ok(()) };
        let looser = self.choices.all.iter().map(|&(lit, loosens)| if loosens { lit } else { !lit });
        let mut escapes = looser.filter(|&lit| !last.holds(lit)).collect_vec();
        let known = self.choices.all.len();
        (0..self.space.rules.len()).try_for_each(|r| self.include(r))?;
        // The rules that have only now come in took no step.
        escapes
            .extend(self.choices.all[known..].iter().filter(|&&(_, loosens)| loosens).map(|&(lit, _)| lit));
        escapes.push(!self.in_force(demand));
        self.session.formula.clause(escapes);
        Ok(())
    }

    /// At most `bound` steps that escape every lesson.
    pub fn propose(&mut self, bound: usize, budget: &Budget) -> Result<Proposal> {
        let f = &mut self.session.formula;
        let total = sum(f, &self.costs);
        let mut assumptions =
            self.in_force.values().copied().chain([f.at_most(total, bound), !self.vague]).collect_vec();
        match self.session.probe(&assumptions, Some(CONFLICTS), budget)? {
            Probe::Found(solution) => return Ok(Proposal::Steps(self.decode(solution))),
            Probe::GaveUp => return Ok(Proposal::GaveUp),
            Probe::Impossible => assumptions.pop(),
        };
        Ok(match self.session.probe(&assumptions, Some(CONFLICTS), budget)? {
            Probe::Found(solution) => Proposal::Widen(self.spelling_out(&solution)),
            Probe::GaveUp => Proposal::GaveUp,
            Probe::Impossible => Proposal::Impossible,
        })
    }

    fn decode(&mut self, solution: Assignment) -> Vec<Change> {
        let mut steps = Vec::new();
        for (&r, Draft { tree, list, .. }) in &self.drafts {
            tree.iter().for_each(|top| top.decode(&self.session.formula, &solution, r, &mut steps));
            if let Some((list, old)) = list.as_ref().zip(self.space.rules[r].slices.as_ref()) {
                list.decode(&solution, r, old, &mut steps);
            }
        }
        self.last = Some(solution);
        steps
    }

    /// A reach that spells out what `solution` leaves vague.
    fn spelling_out(&self, solution: &Assignment) -> Reach {
        let mut reach = self.reach.clone();
        if self.drafts.values().any(|draft| solution.holds(draft.beyond)) {
            reach.cap *= 2;
            return reach;
        }
        for (&r, draft) in &self.drafts {
            let places = draft.tree.iter().flat_map(Place::all);
            let vague = places.filter(|place| place.vague.iter().any(|&digit| solution.holds(digit)));
            for place in vague {
                match self.reach.named.contains(&place.key()) {
                    true => reach.opened.insert((r, place.path.clone())),
                    false => reach.named.insert(place.key()),
                };
            }
        }
        reach
    }

    /// Demands that no steps can meet together, given that all of them together cannot be met.
    pub fn obstacles(&mut self, budget: &Budget) -> Vec<usize> {
        let mut needed = self.in_force.clone();
        for demand in self.in_force.keys() {
            let others =
                needed.iter().filter(|&(other, _)| other != demand).map(|(_, &lit)| lit).collect_vec();
            if let Ok(Probe::Impossible) = self.session.probe(&others, Some(20_000), budget) {
                needed.remove(demand);
            }
        }
        needed.into_keys().collect()
    }
}
