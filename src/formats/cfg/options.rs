//! The top-level keys of a cfg: which stellar-core knows, and which it refuses together.

use super::flaws::{Flaws, Gravity};
use super::known::{self, Takes};
use crate::formats::base::reader::quoted;
use crate::formats::base::tree::{Entry, Kind, Value};

/// The keys that bear on the quorum set.
pub(super) const QUORUM_KEYS: [&str; 7] = [
    "QUORUM_SET",
    "VALIDATORS",
    "HOME_DOMAINS",
    "NODE_NAMES",
    "NODE_SEED",
    "NODE_HOME_DOMAIN",
    "NODE_IS_VALIDATOR",
];

/// A seed or a database's address that begins so is in a file, which is never opened.
pub(super) const IN_FILE: &str = "$FILE:";

const PUBLIC_NETWORK: &str = "Public Global Stellar Network ; September 2015";

fn all_keys() -> impl Iterator<Item = &'static str> {
    QUORUM_KEYS.into_iter().chain(known::options().map(|(key, _)| key))
}

pub(super) fn is_set(document: &Value, key: &str) -> bool {
    match document.get(key).map(|value| &value.kind) {
        Some(Kind::Flag(flag)) => *flag,
        Some(Kind::Count(n)) => *n > 0,
        Some(Kind::Text(text)) => !text.is_empty(),
        _ => false,
    }
}

pub(super) fn check(document: &Value, flaws: &mut Flaws) {
    for entry in document.table().unwrap_or_default().iter().filter(|e| !QUORUM_KEYS.contains(&&*e.key)) {
        match known::options().find(|&(key, _)| key == entry.key) {
            Some((_, takes)) => check_type(entry, takes, flaws),
            None => unknown(entry, flaws),
        }
    }
    if is_set(document, "NODE_IS_VALIDATOR") {
        let networked = ["ENABLE_SOROBAN_DIAGNOSTIC_EVENTS", "METADATA_OUTPUT_STREAM", "HTTP_QUERY_PORT"];
        let barred = networked.into_iter().filter(|_| !is_set(document, "RUN_STANDALONE"));
        for key in barred.chain(["INVARIANT_EXTRA_CHECKS"]).filter(|key| is_set(document, key)) {
            let at = document.get(key).map_or(0, |value| value.at);
            flaws.refuse(
                at,
                format!("a validator may not set {key}"),
                "remove it, or use a watcher for that",
            );
        }
    }
    let text = |key| document.get(key).and_then(|value| Some((value.at, value.string()?)));
    if text("NETWORK_PASSPHRASE").is_some_and(|(_, passphrase)| passphrase == PUBLIC_NETWORK) {
        for key in ["NODE_SEED", "DATABASE"] {
            if let Some((at, _)) = text(key).filter(|(_, value)| value.starts_with(IN_FILE)) {
                let cause = format!("{key} uses {IN_FILE}, which is not allowed on the public network");
                flaws.refuse(at, cause, "write the value into the cfg");
            }
        }
    }
    document.get("HISTORY").into_iter().for_each(|history| check_archives(history, flaws));
}

fn check_type(Entry { at, key, value }: &Entry, takes: Takes, flaws: &mut Flaws) {
    let is_integer = |value: &Value| matches!(value.kind, Kind::Count(_) | Kind::Negative(_));
    let all =
        |test: &dyn Fn(&Value) -> bool| matches!(&value.kind, Kind::List(items) if items.iter().all(test));
    let (fits, wanted) = match takes {
        Takes::Flag => (matches!(value.kind, Kind::Flag(_)), "true or false"),
        Takes::Integer => (is_integer(value), "a whole number"),
        Takes::Number => (is_integer(value) || matches!(value.kind, Kind::Fraction), "a number"),
        Takes::Text => (value.string().is_some(), "a string in quotes"),
        Takes::Texts => (all(&|item| item.string().is_some()), "a list of strings"),
        Takes::Integers => (all(&is_integer), "a list of whole numbers"),
        Takes::Any => return,
        Takes::InTestBuilds => {
            let cause = format!("only a stellar-core that was built with its tests starts with {key}");
            return flaws.add(Gravity::Remark, *at, cause, "remove it unless yours is");
        }
    };
    if !fits {
        flaws.mistyped(Gravity::Refused, key, value, wanted);
    }
}

/// A newer or an older stellar-core may know the key, unless it is a slip of the pen.
fn unknown(entry: &Entry, flaws: &mut Flaws) {
    let typed = entry.key.to_uppercase();
    let within = |key: &&str| key.len().abs_diff(typed.len()) <= 2 && strsim::osa_distance(key, &typed) <= 2;
    let nearest = all_keys().filter(within).min_by_key(|key| strsim::osa_distance(key, &typed));
    if let Some(key) = nearest {
        flaws.refuse(entry.at, format!("unknown key {}", quoted(&entry.key)), format!("did you mean {key}?"));
    } else if let Some(header) = home_of(&typed) {
        flaws.refuse(entry.at, format!("{typed} is outside any table"), format!("put it below {header}"));
    } else {
        // What does not look like an option may be a secret on a line of its own.
        let is_option = entry.key.bytes().all(|b| b.is_ascii_uppercase() || b.is_ascii_digit() || b == b'_');
        let key = if is_option { format!("the key {}", quoted(&entry.key)) } else { "this key".to_owned() };
        let cause = format!("stellar-core {} does not know {key}, and would not start", known::CORE_VERSION);
        flaws.add(Gravity::Remark, entry.at, cause, "remove it unless your version has it");
    }
}

fn home_of(key: &str) -> Option<&'static str> {
    match key {
        "THRESHOLD_PERCENT" => Some("[QUORUM_SET]"),
        "NAME" | "PUBLIC_KEY" | "ADDRESS" | "HOME_DOMAIN" | "QUALITY" => {
            Some("[[VALIDATORS]] or [[HOME_DOMAINS]]")
        }
        _ => None,
    }
}

/// A key that its table does not have. Often it is an option that was appended to the file.
pub(super) fn stray(entry: &Entry, keys: &[&str], gravity: Gravity, flaws: &mut Flaws) {
    let remedy = match all_keys().any(|key| key == entry.key) {
        true => "it belongs to the table above it; move it before the first table".to_owned(),
        false => {
            flaws.nearest(&entry.key, keys.iter().copied(), &format!("the keys here are {}", keys.join(", ")))
        }
    };
    flaws.add(gravity, entry.at, format!("unknown key {}", quoted(&entry.key)), remedy);
}

fn check_archives(history: &Value, flaws: &mut Flaws) {
    const COMMANDS: [&str; 3] = ["get", "put", "mkdir"];
    const WANTED: &str = "a table headed [HISTORY.name]";
    let Some(archives) = history.table() else {
        return flaws.mistyped(Gravity::Refused, "HISTORY", history, WANTED);
    };
    for archive in archives {
        let Some(commands) = archive.value.table() else {
            flaws.mistyped(Gravity::Refused, "this archive", &archive.value, WANTED);
            continue;
        };
        for command in commands {
            match COMMANDS.contains(&&*command.key) {
                true => _ = flaws.text(Gravity::Refused, &command.key, &command.value),
                false => stray(command, &COMMANDS, Gravity::Refused, flaws),
            }
        }
    }
}
