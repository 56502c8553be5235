//! Runs commands inside another program, so that the Python package needs no logic of its own.

pub use super::host::{Held, Host, Reply, Report};

use super::{Console, Exit, Source};
use crate::render::terminal;
use clap::Parser;
use std::ffi::OsString;

/// Runs a command line, without the program's name. It prints nothing and installs no signal handler.
pub fn run(words: Vec<OsString>, host: Host) {
    hosted(host, |console| {
        super::run([OsString::from("leaguecheck")].into_iter().chain(words).collect(), console)
    });
}

/// Reads a configuration as a command would, given its file and input options.
pub fn load(words: Vec<OsString>, host: Host) {
    #[derive(Parser)]
    #[command(name = "load", no_binary_name = true)]
    struct Load {
        #[command(flatten)]
        source: Source,
    }
    hosted(host, |console| match Load::try_parse_from(words).map(|load| load.source.load(console)) {
        Ok(Ok(config)) => {
            console.yields(&config);
            Exit::Success
        }
        Ok(Err(error)) => console.fail(&error),
        Err(error) => console.usage(&error),
    });
}

fn hosted(host: Host, work: impl FnOnce(&mut Console) -> Exit) {
    let (mut printed, reports) = (Vec::new(), host.reports.clone());
    let mut console = Console::hosted(&mut printed, host);
    let code = work(&mut console) as u8;
    let outcome = console.into_outcome().map(|reply| {
        let (text, html) = (terminal::plain(&printed), terminal::html(&printed));
        Box::new(Reply { text, html, code, ..reply })
    });
    // Nobody may be waiting any more.
    let _ = reports.send(Report::Done(outcome));
}
