//! The arguments that say which configuration to read.

use super::Console;
use crate::model::Configuration;
use crate::{Error, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Source {
    /// The configuration, in any supported format; `-` reads standard input
    pub file: PathBuf,
}

impl Source {
    pub fn load(&self, _: &mut Console) -> Result<Configuration> {
        let text = std::fs::read_to_string(&self.file)
            .map_err(|e| Error::Input(format!("{}: {e}", self.file.display())))?;
        crate::input::parse(&text)
    }
}
