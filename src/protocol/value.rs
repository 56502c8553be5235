//! The values that the broadcast and federated voting carry. There is no end to them.

use serde::{Deserialize, Serialize};

/// The first few have letters, and the others are called `v6`, `v7` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Value(pub usize);

const LETTERS: [&str; 5] = ["v", "w", "x", "y", "z"];

impl Value {
    /// What a correct sender broadcasts.
    pub const V: Value = Value(0);
    pub const W: Value = Value(1);
}

impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match LETTERS.get(self.0) {
            Some(letter) => f.write_str(letter),
            None => write!(f, "v{}", self.0 + 1),
        }
    }
}

impl From<Value> for String {
    fn from(value: Value) -> String {
        value.to_string()
    }
}

impl TryFrom<String> for Value {
    type Error = &'static str;

    fn try_from(name: String) -> Result<Value, Self::Error> {
        let numbered = || name.strip_prefix('v')?.parse::<usize>().ok()?.checked_sub(1);
        let value = LETTERS.iter().position(|&letter| letter == name).or_else(numbered).map(Value);
        value.filter(|value| value.to_string() == name).ok_or("a value is v, w, x, y, z, v6, v7 and so on")
    }
}

#[test]
fn each_value_has_one_name() {
    for value in (0..12).map(Value) {
        assert_eq!(Value::try_from(value.to_string()), Ok(value));
    }
    for name in ["", "u", "v0", "v1", "v06", "v+6", "v99999999999999999999999"] {
        assert!(Value::try_from(name.to_owned()).is_err(), "{name}");
    }
}
