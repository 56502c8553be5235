//! The arguments that say which configuration to read, and what to change in it.

use super::Console;
use super::settings::names;
use crate::formats::display::{Names, rule_within};
use crate::formats::{self, Content, Input, MAX_BYTES};
use crate::model::Configuration;
use crate::{Error, Result};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(clap::Args)]
pub(super) struct Source {
    /// The configuration, in any supported format; `-` reads standard input
    pub file: PathBuf,
    /// A Radar or Stellarbeat list of organizations
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    organizations: Option<PathBuf>,
    /// Give one node the quorum set of this stellar-core.cfg
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    with: Option<PathBuf>,
    /// The node that --with changes [default: a new node called self]
    #[arg(long = "as", value_name = "NODE", requires = "with", help_heading = "Input")]
    as_node: Option<String>,
    /// Try the network after these nodes or organizations have stopped for good
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = "Input")]
    without: Vec<String>,
    /// The organizations file serves two networks in `diff`, and a pipe can be read only once.
    #[arg(skip)]
    organizations_read: OnceLock<Vec<u8>>,
}

impl Source {
    /// The configuration with every option applied.
    pub fn load(&self, console: &mut Console) -> Result<Configuration> {
        let config = self.load_other(&self.file, console)?;
        Ok(self.change(config, console)?.0)
    }

    /// Whether `--with` or `--without` is given.
    pub fn has_changes(&self) -> bool {
        self.with.is_some() || self.without.iter().any(|name| !name.trim().is_empty())
    }

    /// An error if writing to `output` would destroy one of the input files.
    pub fn refuse_to_overwrite(&self, output: &Path) -> Result<()> {
        super::save::refuse_to_overwrite(
            output,
            [&self.file].into_iter().chain(&self.with).chain(&self.organizations),
        )
    }

    /// Any file, with the same `--organizations` but without `--with` and `--without`.
    pub fn load_other(&self, path: &Path, console: &mut Console) -> Result<Configuration> {
        let configuration = load_path(path, console)?;
        let Some(path) = &self.organizations else { return Ok(configuration) };
        let bytes = match self.organizations_read.get() {
            Some(bytes) => bytes,
            None => read_bytes(path).map(|bytes| self.organizations_read.get_or_init(|| bytes))?,
        };
        reported(path, Input { configuration, warnings: Vec::new() }.with_organizations(bytes), console)
    }

    /// Applies `--with` and `--without`, and gives the id of the node that `--with` changed.
    pub fn change(
        &self,
        mut config: Configuration,
        console: &mut Console,
    ) -> Result<(Configuration, Option<String>)> {
        let mut changed_node = None;
        if let Some(path) = &self.with {
            let overlaid = formats::overlay(&config, &read_bytes(path)?, self.as_node.as_deref());
            let (input, node) = overlaid.map_err(|error| in_file(path, error))?;
            (config, changed_node) = (reported(path, Ok(input), console)?, Some(node));
        }
        let gone = config.resolve(&names(&self.without, &config), "--without");
        let gone = gone.map_err(|error| Error::Input(formats::redacted(&error.to_string())))?;
        if !gone.is_empty() {
            config = config.with_stopped(&gone);
            config.league = config.league.map(|league| &league - &gone);
        }
        if let Some(p) = changed_node.as_ref().and_then(|id| config.pid(id))
            && !config.survivors(&config.nobody()).contains(p)
        {
            console.warn(&format!(
                "{} has no quorum even when nobody fails, so no verdict says that it is safe or live",
                Names::new(&config).process(config.id(p))
            ));
        }
        Ok((config, changed_node))
    }
}

/// The ids of the node that `--with` changed and of those that `--for` names.
pub(super) fn watched(
    config: &Configuration,
    changed_node: Option<String>,
    named: &[String],
) -> Result<Vec<String>> {
    changed_node
        .into_iter()
        .map(Ok)
        .chain(named.iter().map(|name| config.resolve_id(name, "--for")))
        .collect()
}

/// Reads the configuration at `path` and prints its warnings.
pub(super) fn load_path(path: &Path, console: &mut Console) -> Result<Configuration> {
    match formats::content(&read_bytes(path)?).map_err(|error| in_file(path, error))? {
        Content::Network(input) => reported(path, Ok(input), console),
        Content::Node(input, node) => Err(needs_network(path, &reported(path, Ok(input), console)?, &node)),
    }
}

/// All that can be said of a stellar-core.cfg alone.
fn needs_network(path: &Path, config: &Configuration, node: &str) -> Error {
    const ROOM: usize = 20_000;
    let assumptions = config.pid(node).and_then(|p| config.assumptions(p));
    let rule = assumptions.map(|own| rule_within(config, &Names::new(config), own.gate, ROOM));
    let cause = format!(
        "this stellar-core.cfg yields the quorum set\n  {}\n\
         A network is needed for more: leaguecheck check NETWORK.json --with {} [--as NODE]",
        rule.unwrap_or_default(),
        path.display()
    );
    in_file(path, Error::Input(cause))
}

fn reported(path: &Path, input: Result<Input>, console: &mut Console) -> Result<Configuration> {
    let input = input.map_err(|error| in_file(path, error))?;
    input.warnings.iter().for_each(|warning| console.warn(&format!("{}: {warning}", label(path))));
    Ok(input.configuration)
}

fn label(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

fn in_file(path: &Path, error: Error) -> Error {
    match error {
        Error::Input(cause) => Error::Input(format!("{}: {cause}", label(path))),
        other => other,
    }
}

/// The contents of a file or of standard input, up to the limit.
pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    static STANDARD_INPUT_USED: AtomicBool = AtomicBool::new(false);
    let bytes = if path != "-" {
        read_file(path)
    } else if STANDARD_INPUT_USED.swap(true, Ordering::Relaxed) {
        Err(Error::Input("only one file can be `-`".to_owned()))
    } else {
        read_limited(io::stdin().lock(), 0)
    };
    bytes.map_err(|error| in_file(path, error))
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(|error| match path.to_str() {
        Some(url) if url.starts_with("http://") || url.starts_with("https://") => Error::Input(
            "leaguecheck reads files, not addresses; download it first, for instance with curl".to_owned(),
        ),
        _ => unreadable(&error),
    })?;
    match usize::try_from(file.metadata().map_or(0, |metadata| metadata.len())) {
        Ok(size @ ..=MAX_BYTES) => read_limited(file, size),
        _ => Err(formats::too_large()),
    }
}

fn read_limited(stream: impl Read, expected: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected + 1);
    stream.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| unreadable(&error))?;
    if bytes.len() > MAX_BYTES { Err(formats::too_large()) } else { Ok(bytes) }
}

fn unreadable(error: &io::Error) -> Error {
    Error::Input(format!("cannot read it: {error}"))
}
