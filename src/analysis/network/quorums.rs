//! The smallest quorum, and the top tier.

use super::{Margin, Network};
use crate::Result;
use crate::analysis::Problem;
use crate::checker::witness;
use crate::model::{Faults, Pid, ProcessSet};
use crate::search::{Best, Search, quorum_search, unsound};
use itertools::Itertools;

impl Network<'_> {
    pub(super) fn smallest_quorum(&self) -> Result<Option<Margin>> {
        // The members of a quorum are not faults, so only the grouping applies.
        let problem =
            self.problem.with_faults(Faults::unlimited(self.problem.config, self.problem.faults.by));
        let Problem { config, faults, budget, .. } = &problem;
        budget.progress(|| "looking for the smallest quorum".to_owned());
        let mut search = quorum_search(&problem, problem.quorum_scopes().concat())?;
        let Some(best) = search.smallest(budget)? else { return Ok(None) };
        let quorum = config.minimal_quorum(&best.witness, best.witness.iter().rev());
        witness::quorum(config, &quorum).map_err(unsound)?;
        Ok(Some(self.margin(&quorum, &Best { cost: faults.cost(&quorum), ..best })))
    }
}

impl Problem<'_> {
    /// Disjoint sets that between them hold each minimal quorum whole.
    fn quorum_scopes(&self) -> Vec<Vec<Pid>> {
        if self.plain { vec![(0..self.config.len()).collect()] } else { self.config.cores() }
    }

    /// The union of the minimal quorums.
    pub(crate) fn top_tier(&self) -> Result<ProcessSet> {
        self.budget.progress(|| "finding the top tier".to_owned());
        let problem = self.with_faults(Faults::unlimited(self.config, None));
        let mut tier = self.config.nobody();
        for scope in self.quorum_scopes() {
            match scope[..] {
                [alone] if !self.plain => tier.insert(alone),
                _ => tier.extend(problem.top_tier_within(&self.config.set(scope))?.iter()),
            }
        }
        Ok(tier)
    }

    fn top_tier_within(&self, scope: &ProcessSet) -> Result<ProcessSet> {
        let config = self.config;
        let twins = self.encoder().twins(scope);
        let mut tier = config.nobody();
        let admit = |tier: &mut ProcessSet, quorum: &ProcessSet| {
            let classes = twins.iter().filter(|class| class.iter().any(|&p| quorum.contains(p)));
            tier.extend(classes.flatten().copied());
        };
        // Dropping known members first finds most of the tier without a solver.
        loop {
            self.budget.check()?;
            let quorum = config.minimal_quorum(scope, scope.iter().sorted_by_key(|&p| !tier.contains(p)));
            if quorum.is_subset(&tier) {
                break;
            }
            admit(&mut tier, &quorum);
        }
        if tier == *scope {
            return Ok(tier);
        }
        let mut session = self.session()?;
        let mut critical = self.encoder().critical(&mut session.formula, scope);
        critical.avoid(&mut session.formula, &tier);
        while let Some(assignment) = session.solve(&[], &self.budget)? {
            let (members, picked) = critical.decode(&session.formula, &assignment);
            // The picked member goes first, so it stays only if every quorum in here needs it.
            let quorum = config
                .minimal_quorum(&config.set(members.iter().copied()), picked.into_iter().chain(members));
            witness::quorum(config, &quorum).map_err(unsound)?;
            let is_news = !quorum.is_subset(&tier);
            admit(&mut tier, &quorum);
            critical.avoid(&mut session.formula, &tier);
            if !is_news && !critical.rounds.deepen(&mut session.formula) {
                return Err(unsound("a quorum does without its critical member".to_owned()));
            }
        }
        Ok(tier)
    }
}
