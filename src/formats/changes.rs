//! What-ifs: the changes that can be made to an input before it is asked about.

use super::base::decode;
use super::base::reader::{Input, Reader};
use super::base::secrets::redacted;
use super::cfg::{self, Overlay};
use super::display::Names;
use super::foreign;
use super::stellar::organizations;
use crate::model::{Configuration, ProcessSet};
use crate::{Error, Result};

/// Everything about the stellar-core.cfg in `bytes`, laid over `network`.
pub(crate) fn overlay(network: &Configuration, bytes: &[u8], node: Option<&str>) -> Result<Overlay> {
    match cfg::lay_over(bytes, Some(network), node)? {
        Some(overlay) if overlay.laid.is_some() => Ok(overlay),
        other => match (foreign::recognise(bytes), other) {
            (Some(error), _) => Err(error),
            (None, Some(overlay)) => Ok(overlay),
            (None, None) => {
                decode::text(bytes)?;
                Err(Error::Input(
                    "expected a stellar-core.cfg, with [QUORUM_SET] or [[VALIDATORS]]".to_owned(),
                ))
            }
        },
    }
}

impl From<Configuration> for Input {
    fn from(configuration: Configuration) -> Input {
        Input { configuration, warnings: Vec::new(), node: None }
    }
}

impl Input {
    fn followed_by(mut self, next: Input) -> Input {
        self.warnings.extend(next.warnings);
        Input { configuration: next.configuration, warnings: self.warnings, node: next.node.or(self.node) }
    }

    /// Puts processes into the organizations that a Radar or Stellarbeat organizations file lists.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if `bytes` is no such file.
    pub fn with_organizations(self, bytes: impl AsRef<[u8]>) -> Result<Input> {
        let text = decode::text(bytes.as_ref())?;
        let mut reader = Reader::new(&text);
        reader.builder = self.configuration.to_builder();
        organizations::read_file(&mut reader)?;
        Ok(self.followed_by(reader.finish()?))
    }

    /// Gives one node the quorum set of a stellar-core.cfg, whose secrets are neither kept nor shown.
    ///
    /// `node` is an id, a name or a unique prefix of an id. Without it, a new node `self` is added.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if `bytes` is no such file, or if `node` names nobody.
    pub fn with_cfg(self, bytes: impl AsRef<[u8]>, node: Option<&str>) -> Result<Input> {
        let laid = overlay(&self.configuration, bytes.as_ref(), node)?.into_input()?;
        Ok(self.followed_by(laid))
    }

    /// Counts the nodes that the input shows as not validating as stopped.
    #[must_use]
    pub fn only_validating(mut self) -> Input {
        let config = &self.configuration;
        if !config.knows_who_validates() {
            let doubt =
                "--only-validating changes nothing: the input does not say which nodes are validating";
            self.warnings.push(doubt.to_owned());
        }
        let mut stopped = config.not_validating();
        // The node of a cfg is about to be started.
        self.node.iter().filter_map(|id| config.pid(id)).for_each(|p| stopped.remove(p));
        self.stop(&stopped)
    }

    /// Stops the named processes and organizations for good. Nobody's threshold is lowered.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if a name stands for nobody.
    pub fn without(mut self, names: &[String]) -> Result<Input> {
        let gone = self.leaving(names, "--without")?;
        Ok(self.stop(&gone))
    }

    /// Removes the named processes and organizations, and has the others drop them.
    ///
    /// A threshold that followed one of stellar-core's formulas keeps that formula, and any other
    /// keeps its share, rounded up.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if a name stands for nobody, or if nobody would be left.
    pub fn retire(mut self, names: &[String]) -> Result<Input> {
        let gone = self.leaving(names, "--retire")?;
        if gone.len() == self.configuration.len() {
            return Err(Error::Input("--retire leaves no process".to_owned()));
        } else if !gone.is_empty() {
            self.configuration = self.configuration.with_retired(&gone);
            self.node = self.node.filter(|id| self.configuration.pid(id).is_some());
        }
        Ok(self)
    }

    fn stop(mut self, stopped: &ProcessSet) -> Input {
        if !stopped.is_empty() {
            self.configuration = self.configuration.with_stopped(stopped);
            self.configuration.league = self.configuration.league.map(|league| &league - stopped);
        }
        self
    }

    /// Who is named, with a warning for each organization that has namesakes outside it.
    fn leaving(&mut self, names: &[String], option: &str) -> Result<ProcessSet> {
        let config = &self.configuration;
        let gone =
            config.resolve(names, option).map_err(|error| Error::Input(redacted(&error.to_string())))?;
        for name in names {
            let left = &config.namesakes(name) - &gone;
            if !left.is_empty() {
                let left = Names::new(config).each(&config.ids(&left));
                self.warnings.push(format!(
                    "{option} {name} leaves out these namesakes, which are not in that organization: {left}"
                ));
            }
        }
        Ok(gone)
    }

    /// A warning if the node of a cfg has no quorum, or none among the nodes that are validating.
    pub(crate) fn doubt_about_node(&self) -> Option<String> {
        let config = &self.configuration;
        let p = config.pid(self.node.as_ref()?)?;
        let mut stopped = config.not_validating();
        stopped.remove(p);
        let doubt = if !config.survivors(&config.nobody()).contains(p) {
            "has no quorum even when nobody fails, so no verdict says that it is safe or live"
        } else if !config.survivors(&stopped).contains(p) {
            "has no live quorum: the answer counts nodes that are not validating now; add --only-validating"
        } else {
            return None;
        };
        Some(format!("{} {doubt}", Names::new(config).process(config.id(p))))
    }
}
