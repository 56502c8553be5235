//! The arguments that say which configuration to read, and what to change in it.

use super::Console;
use super::host::Held;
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

// A network, and what has happened to it.
#[derive(clap::Args)]
pub(super) struct Origin {
    /// The configuration, in any supported format; `-` reads standard input
    pub file: PathBuf,
    /// A Radar or Stellarbeat list of organizations
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    pub organizations: Option<PathBuf>,
    /// Count nodes that the input marks as not validating as already stopped
    #[arg(long, help_heading = "Input")]
    pub only_validating: bool,
    /// Try the network after these nodes or organizations have stopped for good
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = "Input")]
    pub without: Vec<String>,
    /// Try the network after these nodes or organizations have left, and the others have dropped them
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = "Input")]
    pub retire: Vec<String>,
    /// The organizations file serves two networks in `diff`, and a pipe can be read only once.
    #[arg(skip)]
    organizations_read: OnceLock<Vec<u8>>,
}

// An `Origin`, with one node's quorum set replaced.
#[derive(clap::Args)]
pub(super) struct Source {
    #[command(flatten)]
    pub origin: Origin,
    /// Give one node the quorum set of this stellar-core.cfg
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    pub with: Option<PathBuf>,
    /// The node that --with changes [default: a new node called self]
    #[arg(long = "as", value_name = "NODE", requires = "with", help_heading = "Input")]
    pub as_node: Option<String>,
}

impl Origin {
    /// Any file, with the same `--organizations`.
    pub fn read(&self, path: &Path, console: &mut Console) -> Result<Configuration> {
        let configuration = load_path(path, console)?;
        let Some(path) = &self.organizations else { return Ok(configuration) };
        let bytes = match self.organizations_read.get() {
            Some(bytes) => bytes,
            None => read_input(path, console).map(|bytes| self.organizations_read.get_or_init(|| bytes))?,
        };
        Ok(reported(path, Input::from(configuration).with_organizations(bytes), console)?.configuration)
    }

    /// The options that take a value, for a command that is to read the same network.
    pub fn options(&self) -> [(&'static str, Option<String>); 3] {
        let list = |names: &[String]| (!names.is_empty()).then(|| names.join(","));
        [
            ("--organizations", self.organizations.as_ref().map(|path| path.display().to_string())),
            ("--without", list(&self.without)),
            ("--retire", list(&self.retire)),
        ]
    }

    /// Applies `--only-validating`.
    pub fn running(&self, input: Input, console: &mut Console) -> Input {
        warned(if self.only_validating { input.only_validating() } else { input }, "", console)
    }

    /// Applies `--retire` and `--without`. A name may stand in both.
    pub fn departures(&self, input: Input, console: &mut Console) -> Result<Input> {
        let [stopped, retired] =
            [&self.without, &self.retire].map(|pieces| names(pieces, &input.configuration));
        Ok(warned(input.without(&stopped)?.retire(&retired)?, "", console))
    }
}

impl Source {
    /// The configuration with every option applied.
    pub fn load(&self, console: &mut Console) -> Result<Configuration> {
        Ok(self.change(self.origin.read(&self.origin.file, console)?, console)?.configuration)
    }

    /// Whether `--with`, `--without` or `--retire` is given.
    pub fn has_changes(&self) -> bool {
        self.with.is_some()
            || self.origin.without.iter().chain(&self.origin.retire).any(|name| !name.trim().is_empty())
    }

    /// An error if writing to `output` would destroy one of the input files.
    pub fn refuse_to_overwrite(&self, output: &Path) -> Result<()> {
        let Origin { file, organizations, .. } = &self.origin;
        super::save::refuse_to_overwrite(output, [file].into_iter().chain(&self.with).chain(organizations))
    }

    /// Applies every option that changes the configuration.
    pub fn change(&self, config: Configuration, console: &mut Console) -> Result<Input> {
        let mut input = Input::from(config);
        if let Some(path) = &self.with {
            input =
                reported(path, input.with_cfg(read_input(path, console)?, self.as_node.as_deref()), console)?;
        }
        let input = self.origin.running(input, console);
        let input = self.origin.departures(input, console)?;
        input.doubt_about_node().into_iter().for_each(|doubt| console.warn(&doubt));
        Ok(input)
    }
}

/// Reads the configuration at `path` and prints its warnings.
pub(super) fn load_path(path: &Path, console: &mut Console) -> Result<Configuration> {
    if let Some(Held::Network(config)) = console.held(path) {
        return Ok(Configuration::clone(config));
    }
    match formats::content(&read_input(path, console)?).map_err(|error| in_file(path, error))? {
        Content::Network(input) => Ok(reported(path, Ok(input), console)?.configuration),
        Content::Node(input) => Err(needs_network(path, &reported(path, Ok(input), console)?)),
    }
}

/// All that can be said of a stellar-core.cfg alone.
fn needs_network(path: &Path, Input { configuration: config, node, .. }: &Input) -> Error {
    const ROOM: usize = 20_000;
    let assumptions = node.as_ref().and_then(|id| config.assumptions(config.pid(id)?));
    let rule = assumptions.map(|own| rule_within(config, &Names::new(config), own.gate, ROOM));
    let cause = format!(
        "this stellar-core.cfg yields the quorum set\n  {0}\n\
         A network is needed for more: leaguecheck preflight NETWORK.json {1} [--as NODE]\n\
         The other commands take it as NETWORK.json --with {1} [--as NODE]",
        rule.unwrap_or_default(),
        path.display()
    );
    in_file(path, Error::Input(cause))
}

fn reported(path: &Path, input: Result<Input>, console: &mut Console) -> Result<Input> {
    Ok(warned(input.map_err(|error| in_file(path, error))?, &(label(path) + ": "), console))
}

/// Prints the warnings of `input`, and takes them off it.
fn warned(mut input: Input, prefix: &str, console: &mut Console) -> Input {
    input.warnings.drain(..).for_each(|warning| console.warn(&format!("{prefix}{warning}")));
    input
}

fn label(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

pub(super) fn in_file(path: &Path, error: Error) -> Error {
    match error {
        Error::Input(cause) => Error::Input(format!("{}: {cause}", label(path))),
        other => other,
    }
}

/// Like [`read_bytes`], unless the host has the contents in memory.
pub(super) fn read_input(path: &Path, console: &Console) -> Result<Vec<u8>> {
    match console.held(path) {
        Some(Held::Bytes(bytes)) => read_limited(&bytes[..], 0).map_err(|error| in_file(path, error)),
        _ => read_bytes(path),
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
