//! What is wrong with a cfg. Reading goes on after a flaw, so that all of them can be reported.

use crate::formats::base::reader::Place;
use crate::formats::base::secrets::redacted;
use crate::formats::base::tree::{Kind, Value};
use crate::model::suggestion;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gravity {
    /// stellar-core refuses the file, and it yields no quorum set.
    Unreadable,
    /// stellar-core refuses the file, but what it means is clear.
    Refused,
    /// Whether stellar-core starts cannot be told from the file.
    Undecided,
    /// It starts, with a quorum set that is probably not the one meant.
    Misleading,
    /// Worth knowing before a restart, but of no consequence for the quorum set.
    Remark,
}

#[derive(Clone, Debug)]
pub(crate) struct Flaw {
    pub gravity: Gravity,
    pub at: Place,
    pub cause: String,
    pub remedy: String,
}

#[derive(Default)]
pub(super) struct Flaws(pub Vec<Flaw>);

impl Flaws {
    pub fn add(&mut self, gravity: Gravity, at: Place, cause: impl AsRef<str>, remedy: impl AsRef<str>) {
        self.0.push(Flaw { gravity, at, cause: redacted(cause.as_ref()), remedy: redacted(remedy.as_ref()) });
    }

    pub fn refuse(&mut self, at: Place, cause: impl AsRef<str>, remedy: impl AsRef<str>) {
        self.add(Gravity::Refused, at, cause, remedy);
    }

    pub fn reject(&mut self, at: Place, cause: impl AsRef<str>, remedy: impl AsRef<str>) {
        self.add(Gravity::Unreadable, at, cause, remedy);
    }

    pub fn is_unreadable(&self) -> bool {
        self.0.iter().any(|flaw| flaw.gravity == Gravity::Unreadable)
    }

    /// The known word nearest to `typed`, as a remedy, or else `otherwise`.
    pub fn nearest<'a>(
        &self,
        typed: &str,
        known: impl IntoIterator<Item = &'a str>,
        otherwise: &str,
    ) -> String {
        // Each look reads all the known words, which is quadratic in a file full of mistakes.
        const MOST_LOOKS: usize = 100;
        let hint = if self.0.len() < MOST_LOOKS { suggestion(typed, known) } else { String::new() };
        hint.strip_prefix("; ").unwrap_or(otherwise).to_owned()
    }

    /// A value of the wrong type. Only the type is named, since the value may be a secret.
    pub fn mistyped(&mut self, gravity: Gravity, key: &str, value: &Value, wanted: &str) {
        self.add(
            gravity,
            value.at,
            format!("{key} is {}", value.kind.name()),
            format!("it must be {wanted}"),
        );
    }

    pub fn text<'a>(&mut self, gravity: Gravity, key: &str, value: &'a Value) -> Option<&'a str> {
        let Kind::Text(text) = &value.kind else {
            self.mistyped(gravity, key, value, "a string in quotes");
            return None;
        };
        Some(text)
    }

    pub fn list<'a>(
        &mut self,
        gravity: Gravity,
        key: &str,
        value: &'a Value,
        wanted: &str,
    ) -> &'a [Value<'a>] {
        let Kind::List(items) = &value.kind else {
            self.mistyped(gravity, key, value, wanted);
            return &[];
        };
        items
    }
}
