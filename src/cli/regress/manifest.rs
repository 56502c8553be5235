//! Reads a regression manifest, and records answers in it without disturbing its layout.

use super::expectation;
use super::runner::Answer;
use crate::{Error, Result};
use serde::Deserialize;
use std::path::{Path, PathBuf};
use toml::Spanned;
use toml_edit::DocumentMut;

const VERSION: u32 = 1;

pub(super) struct Manifest {
    /// Where the cases run.
    pub folder: PathBuf,
    pub cases: Vec<Case>,
    document: DocumentMut,
}

#[derive(Deserialize)]
struct Versioned {
    version: Option<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: Option<u32>,
    #[serde(default)]
    case: Vec<Case>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Case {
    name: Option<String>,
    /// The arguments of `leaguecheck`, quoted as in a shell.
    run: Spanned<String>,
    /// Where the expected answer comes from. It is there for people.
    #[serde(rename = "source")]
    _source: Option<String>,
    pub exit: Option<i32>,
    #[serde(default)]
    pub expect: serde_json::Map<String, serde_json::Value>,
    #[serde(skip)]
    pub words: Vec<String>,
}

impl Case {
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(self.run.get_ref())
    }
}

impl Manifest {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = crate::cli::source::read_bytes(path)?;
        let wrong = |cause: &dyn std::fmt::Display| Error::Input(format!("{}: {cause}", path.display()));
        let text = crate::formats::decode_text(&bytes).map_err(|error| wrong(&error))?;
        // The parser's own message quotes the line, which in a mistaken file could be a secret.
        let at = |offset: usize, cause: &str| {
            wrong(&format!("line {}: {cause}", 1 + text.bytes().take(offset).filter(|&b| b == b'\n').count()))
        };
        let syntax = |error: toml::de::Error| {
            let offset = error.span().map_or(0, |span| span.start);
            let cause = error.message().replace("u32", "a whole number").replace("i32", "a whole number");
            at(offset, &(cause + crate::formats::typography(&text, offset)))
        };

        if let Some(version) =
            toml::from_str::<Versioned>(&text).map_err(syntax)?.version.filter(|&v| v != VERSION)
        {
            return Err(wrong(&format!(
                "the manifest has version {version}, and this leaguecheck reads version {VERSION}"
            )));
        }
        let mut cases = toml::from_str::<File>(&text).map_err(syntax)?.case;
        for case in &mut cases {
            let refuse = |cause: &str| at(case.run.span().start, cause);
            case.words =
                shlex::split(case.run.get_ref()).ok_or_else(|| refuse("`run` has an unclosed quote"))?;
            case.words.retain(|word| word != "--json");
            match case.words.first().map(String::as_str) {
                None => return Err(refuse("`run` is empty")),
                Some("leaguecheck") => {
                    return Err(refuse(
                        "`run` starts with the command, such as `check`; leave out `leaguecheck`",
                    ));
                }
                Some(word) if word == "regress" || word.starts_with('-') => {
                    return Err(refuse("`run` must start with a command other than `regress`"));
                }
                Some(_) => {}
            }
        }
        if cases.is_empty() {
            return Err(wrong(&"the manifest has no [[case]]"));
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Ok(Manifest {
            folder: folder.to_owned(),
            cases,
            document: text.parse().map_err(|error: toml_edit::TomlError| wrong(&error.message()))?,
        })
    }

    /// Makes `answer` what case `index` expects. Returns false for an error or an unfinished run.
    pub fn record(&mut self, index: usize, answer: &Answer) -> bool {
        let Some(expected) = expectation::record(&self.cases[index], answer) else { return false };
        let Some(case) = self.document["case"].get_mut(index).and_then(|case| case.as_table_like_mut())
        else {
            return false;
        };
        case.insert(
            "source",
            toml_edit::value(format!("recorded by leaguecheck {}", env!("CARGO_PKG_VERSION"))),
        );
        case.insert("exit", toml_edit::value(i64::from(answer.exit)));
        case.insert("expect", toml_edit::Item::Value(to_toml(&expected)));
        self.document.entry("version").or_insert(toml_edit::value(i64::from(VERSION)));
        true
    }

    pub fn to_toml(&self) -> String {
        self.document.to_string()
    }
}

/// Tables become dotted keys, so that each expectation has a line of its own.
fn to_toml(value: &serde_json::Value) -> toml_edit::Value {
    use serde_json::Value;
    match value {
        Value::Null => expectation::NULL.into(),
        Value::Bool(flag) => (*flag).into(),
        Value::Number(number) => {
            number.as_i64().map_or_else(|| number.as_f64().unwrap_or(0.0).into(), Into::into)
        }
        Value::String(text) => text.as_str().into(),
        Value::Array(items) => items.iter().map(to_toml).collect(),
        Value::Object(entries) => {
            let mut table: toml_edit::InlineTable =
                entries.iter().map(|(key, value)| (key, to_toml(value))).collect();
            table.set_dotted(!table.is_empty());
            table.into()
        }
    }
}
