//! What an encoding needs of a formula, so that one text gives both clauses and inequalities.

use super::{Formula, Lit};

pub(crate) trait Sink {
    /// A new variable that stands for `name`. The name may hold users' text.
    fn named(&mut self, name: impl FnOnce() -> String) -> Lit;

    /// Records what `lit` means, if this formula keeps names.
    fn describe(&mut self, lit: Lit, name: impl FnOnce() -> String);

    /// Requires one of `lits`.
    fn clause(&mut self, lits: impl IntoIterator<Item = Lit>);

    /// Requires that at most `max` of `lits` hold.
    fn limit(&mut self, lits: &[Lit], max: usize);

    /// A literal that holds exactly when `k` or more of `lits` do.
    fn at_least(&mut self, k: usize, lits: impl IntoIterator<Item = Lit>) -> Lit;

    /// A literal that holds exactly when all of `lits` do.
    fn and(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit;

    /// Whether something was dropped for lack of room. Such a formula must not be used.
    fn is_too_large(&self) -> bool;
}

impl Sink for Formula {
    fn named(&mut self, name: impl FnOnce() -> String) -> Lit {
        Formula::named(self, name)
    }

    fn describe(&mut self, lit: Lit, name: impl FnOnce() -> String) {
        Formula::describe(self, lit, name);
    }

    fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        Formula::clause(self, lits);
    }

    fn limit(&mut self, lits: &[Lit], max: usize) {
        let count = self.count(lits.iter().copied());
        let within = self.at_most(count, max);
        self.require(within);
    }

    fn at_least(&mut self, k: usize, lits: impl IntoIterator<Item = Lit>) -> Lit {
        Formula::at_least(self, k, lits)
    }

    fn and(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        Formula::and(self, lits)
    }

    fn is_too_large(&self) -> bool {
        Formula::is_too_large(self)
    }
}
