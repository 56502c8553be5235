//! Values of the Informal Trace Format, which has no `null` and no bare numbers.

use serde_json::{Map, Value, json};

pub(super) fn set(members: impl IntoIterator<Item = Value>) -> Value {
    json!({"#set": Value::from_iter(members)})
}

pub(super) fn map<'a>(entries: impl IntoIterator<Item = (&'a str, Value)>) -> Value {
    json!({"#map": Value::from_iter(entries.into_iter().map(|(key, value)| json!([key, value])))})
}

/// Plain JSON as ITF: numbers are wrapped, and fields that are `null` are left out. So are empty
/// records, which the `itf` crate cannot read as its own `Value`.
pub(super) fn encode(plain: Value) -> Value {
    match plain {
        Value::Number(number) => json!({"#bigint": number.to_string()}),
        Value::Array(items) => items.into_iter().map(encode).collect(),
        Value::Object(fields) => {
            let is_present = |value: &Value| !value.is_null() && *value != json!({});
            let encoded = fields.into_iter().map(|(key, value)| (key, encode(value)));
            encoded.filter(|(_, value)| is_present(value)).collect::<Map<_, _>>().into()
        }
        other => other,
    }
}

/// The inverse of [`encode`].
pub(super) fn decode(itf: &Value) -> Value {
    match itf {
        Value::Array(items) => items.iter().map(decode).collect(),
        Value::Object(fields) if fields.len() == 1 && fields.contains_key("tag") => {
            json!({"tag": fields["tag"], "value": {}})
        }
        Value::Object(fields) => {
            let digits = fields.get("#bigint").filter(|_| fields.len() == 1).and_then(Value::as_str);
            match digits.and_then(|digits| digits.parse::<u64>().ok()) {
                Some(number) => number.into(),
                None => fields.iter().map(|(key, value)| (key.clone(), decode(value))).collect(),
            }
        }
        other => other.clone(),
    }
}
