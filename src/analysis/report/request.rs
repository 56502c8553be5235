//! What a report is asked for, and the network that this makes of the input.

use crate::formats::redacted;
use crate::{Configuration, Error, Input, PreflightOptions, Protocol, Result};
use itertools::Itertools;

/// What a report is about, and what it shows beyond the usual.
///
/// Give the what-ifs here, and do not apply them to the input: the page can name only those that it knows.
/// The paths are only shown, and never opened.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct ReportOptions {
    /// The path from which the input was read. Its last part is the page's title.
    pub file: Option<String>,
    /// The path of the list of organizations that the input already includes.
    pub organizations_file: Option<String>,
    /// The contents of a stellar-core.cfg to try. Its secrets do not reach the page.
    pub cfg: Option<Vec<u8>>,
    /// The path from which `cfg` was read.
    pub cfg_file: Option<String>,
    /// The node that gets `cfg`. Without it, the node is a new one called `self`.
    pub node: Option<String>,
    /// As [`Input::only_validating`].
    pub only_validating: bool,
    /// As [`Input::without`].
    pub without: Vec<String>,
    /// As [`Input::retire`].
    pub retire: Vec<String>,
    /// Nodes whose own margins are shown with their members.
    pub processes: Vec<String>,
    /// A protocol to model-check. An attack on it is drawn.
    pub attack: Option<Protocol>,
    /// Suggest steps: for the node of `cfg`, or else for the only one of `processes`, or else for everybody.
    pub repair: bool,
    /// The splitting margin that `cfg` and the repair must reach.
    pub min_splitting: Option<usize>,
    /// The blocking margin that `cfg` and the repair must reach.
    pub min_blocking: Option<usize>,
}

// By hand, to leave out the cfg and its secrets.
impl std::fmt::Debug for ReportOptions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ReportOptions").field("file", &self.file).finish_non_exhaustive()
    }
}

impl ReportOptions {
    pub(crate) fn cfg_path(&self) -> &str {
        self.cfg_file.as_deref().unwrap_or("stellar-core.cfg")
    }

    fn in_cfg(&self, message: &str) -> String {
        format!("{}: {message}", if self.cfg_path() == "-" { "standard input" } else { self.cfg_path() })
    }

    pub(super) fn floors(&self) -> PreflightOptions {
        let ReportOptions { min_splitting, min_blocking, .. } = *self;
        PreflightOptions { node: self.node.clone(), min_splitting, min_blocking }
    }
}

/// The networks of which a report speaks.
pub(crate) struct Subject {
    /// With every what-if.
    pub config: Configuration,
    /// Before the cfg and the departures, if there are any.
    pub original: Option<Configuration>,
    /// After the departures but before the cfg, if its node is still there.
    pub deployed: Option<Configuration>,
    /// The id of the node that has a cfg.
    pub node: Option<String>,
    /// That node, and then those that were asked for.
    pub watched: Vec<String>,
    pub warnings: Vec<String>,
}

impl Subject {
    pub fn new(input: &Input, asked: &ReportOptions) -> Result<Subject> {
        let running = |input: Input| if asked.only_validating { input.only_validating() } else { input };
        let mut changed = input.clone();
        if let Some(cfg) = &asked.cfg {
            changed = changed.with_cfg(cfg, asked.node.as_deref()).map_err(|error| match error {
                Error::Input(cause) => Error::Input(asked.in_cfg(&cause)),
                other => other,
            })?;
            changed.warnings[input.warnings.len()..].iter_mut().for_each(|w| *w = asked.in_cfg(w));
        }
        let changed = running(changed).without(&asked.without)?.retire(&asked.retire)?;
        let doubt = changed.doubt_about_node();
        let Input { configuration: config, warnings, node } = changed;

        let deployed = || {
            // A departure may name a key that only the cfg has.
            let [without, retire] = [&asked.without, &asked.retire].map(|names| {
                let is_known = |name: &&String| input.configuration.resolve(&[(*name).clone()], "").is_ok();
                names.iter().filter(is_known).cloned().collect_vec()
            });
            input.clone().without(&without)?.retire(&retire).map(|input| input.configuration)
        };
        let has_changes = asked.cfg.is_some() || !asked.without.is_empty() || !asked.retire.is_empty();
        let named: Vec<_> =
            asked.processes.iter().map(|name| config.resolve_id(name, "--for")).try_collect()?;
        Ok(Subject {
            original: has_changes.then(|| running(input.clone()).configuration),
            deployed: (asked.cfg.is_some() && node.is_some()).then(deployed).transpose()?,
            watched: node.iter().cloned().chain(named).unique().collect(),
            warnings: warnings.iter().chain(&doubt).map(|warning| redacted(warning)).unique().collect(),
            config,
            node,
        })
    }
}
