//! Shell completions and manual pages, generated from the arguments' own descriptions.

use super::{Cli, Console, Exit};
use crate::{Error, Result};
use clap::CommandFactory;
use std::path::PathBuf;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  leaguecheck completions bash > ~/.local/share/bash-completion/completions/leaguecheck"
    )]
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(
        after_help = "Examples:\n  leaguecheck man | man -l -\n  leaguecheck man --folder ~/.local/share/man/man1"
    )]
    Man {
        /// Write a page for each command into this folder
        #[arg(long, value_name = "DIR")]
        folder: Option<PathBuf>,
    },
}

impl Command {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        let mut bytes = Vec::new();
        match self {
            Command::Completions { shell } => {
                clap_complete::generate(shell, &mut Cli::command(), "leaguecheck", &mut bytes)
            }
            Command::Man { folder: None } => clap_mangen::Man::new(Cli::command())
                .render(&mut bytes)
                .map_err(|e| Error::Internal(e.to_string()))?,
            Command::Man { folder: Some(folder) } => std::fs::create_dir_all(&folder)
                .and_then(|()| clap_mangen::generate_to(Cli::command(), &folder))
                .map_err(|error| Error::Input(format!("cannot write to {}: {error}", folder.display())))?,
        }
        let text = String::from_utf8_lossy(&bytes).into_owned();
        console.verbatim(&serde_json::json!({"text": text}), || text.clone());
        Ok(Exit::Success)
    }
}
