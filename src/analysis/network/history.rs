//! python-fbas's history margin.

use super::{Margin, Network};
use crate::Result;
use crate::checker::witness;
use crate::encode::quorum_with_archives;
use crate::model::Faults;
use crate::search::{Best, Problem, Query, Search, unsound};

impl Network<'_> {
    /// The fewest nodes with a working archive in any one quorum.
    pub(super) fn history_set(&self) -> Result<Option<Margin>> {
        // Archives are not faults, so only the grouping applies.
        let problem =
            self.problem.with_faults(Faults::unlimited(self.problem.config, self.problem.faults.by));
        let Problem { config, faults, budget, .. } = &problem;
        budget.progress(|| "looking for the quorum with the fewest archives".to_owned());
        let archived = config.set_where(|p| config.processes[p].archive == Some(true));
        let scope = if problem.plain { config.everybody() } else { config.set(config.cores().concat()) };
        let mut search = Query::new(&problem, |e, f| quorum_with_archives(e, f, &scope, &archived))?;
        let Some(best) = search.smallest(budget)? else { return Ok(None) };
        witness::quorum(config, &best.witness).map_err(unsound)?;
        let members = &best.witness & &archived;
        Ok(Some(self.margin(&members, &Best { cost: faults.cost(&members), ..best })))
    }
}
