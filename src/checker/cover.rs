//! Whether what is proved under one fault model also holds under another.

use crate::model::Faults;
use itertools::Itertools;

impl Faults {
    /// Whether this model admits every set that `narrower` admits.
    pub(crate) fn includes(&self, narrower: &Faults) -> bool {
        let most = narrower.max.unwrap_or(usize::MAX).min(narrower.units.len());
        if narrower.exact.is_some() || most == 0 {
            return self.admits(&narrower.exact.clone().unwrap_or_else(|| narrower.union([])));
        }
        // Each of its units must be made of whole units of ours, and its dearest must fit together.
        let mut costs = vec![0; narrower.units.len()];
        for unit in &self.units {
            match unit.members.iter().map(|&p| narrower.unit_of[p]).all_equal_value() {
                Ok(home) => costs[home] += 1,
                Err(_) => return false,
            }
        }
        let dearest: usize = costs.into_iter().sorted().rev().take(most).sum();
        self.exact.is_none() && self.max.is_none_or(|max| dearest <= max)
    }
}

#[cfg(test)]
mod tests {
    use crate::model::Faults;
    use crate::testing::{Case, Oracle, cases, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn inclusion_agrees_with_enumeration(case in cases(6), other in cases(6)) {
            let faulty = other.faulty.map(|set| set & Oracle::new(&case).all);
            let other = Case { system: case.system.clone(), league: None, faulty, ..other };
            let config = case.system.configuration();
            let [wide, narrow] = [&case, &other].map(|case| Faults::resolve(&config, &case.options().faults).unwrap());
            let admitted: Vec<_> = Oracle::new(&case).admissible().collect();
            prop_assert_eq!(wide.includes(&narrow), Oracle::new(&other).admissible().all(|set| admitted.contains(&set)));
        }
    }
}
