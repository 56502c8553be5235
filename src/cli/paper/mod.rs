//! Commands about the paper's other definitions.

use super::{Console, Exit};
use crate::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {}

impl Command {
    pub fn run(self, _: &mut Console) -> Result<Exit> {
        match self {}
    }
}
