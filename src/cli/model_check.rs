//! The `model-check` command.

use super::{Console, Exit, Settings, Source, write_file};
use crate::{
    BroadcastOptions, Configuration, Error, Guarantee, ModelCheck, RegisterOptions, Result, Variant, render,
};
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Run the paper's broadcast or register against every adversary, and show an attack if there is one
    #[command(
        subcommand,
        after_help = "\
Examples:
  leaguecheck model-check bracha network.json --league top-tier --trace attack.itf.json
  leaguecheck model-check register network.json --faults-by organization --writes 3"
    )]
    ModelCheck(Protocol),
}

#[derive(clap::Subcommand)]
pub(super) enum Protocol {
    /// Check the reliable broadcast: validity, integrity, consistency and totality
    #[command(after_help = "\
Examples:
  leaguecheck model-check bracha network.json --faults-by organization
  leaguecheck model-check bracha network.toml --variant printed --faulty t --mermaid attack.mmd
  leaguecheck model-check bracha network.toml --sender a --property totality --trace attack.itf.json")]
    Bracha {
        /// The process that broadcasts [default: one outside the network, correct or faulty]
        #[arg(long, value_name = "P")]
        sender: Option<String>,
        /// Search only executions of up to N steps [default: enough to cover all]
        #[arg(long, value_name = "N")]
        depth: Option<usize>,
        #[command(flatten)]
        common: Common,
    },
    /// Check the register: termination and validity
    #[command(after_help = "\
Examples:
  leaguecheck model-check register network.json --league top-tier --max-faults 2
  leaguecheck model-check register network.toml --variant printed --writes 3 --trace stale.itf.json")]
    Register {
        /// The most writes in an execution
        #[arg(long, value_name = "N", default_value_t = RegisterOptions::default().writes)]
        writes: usize,
        /// The most reads in an execution, by all readers together
        #[arg(long, value_name = "N", default_value_t = RegisterOptions::default().reads)]
        reads: usize,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(clap::Args)]
pub(super) struct Common {
    /// The text of the protocol
    #[arg(long, value_name = "NAME", default_value = "corrected")]
    variant: Text,
    /// Check only this property
    #[arg(long, value_name = "NAME")]
    property: Option<Property>,
    /// Save the first attack that is shown, in the Informal Trace Format
    #[arg(long, value_name = "FILE", value_parser = crate::cli::save::destination())]
    trace: Option<PathBuf>,
    /// Save the first attack that is shown, as a Mermaid sequence diagram
    #[arg(long, value_name = "FILE", value_parser = crate::cli::save::destination())]
    mermaid: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Text {
    /// An ANY counts for either value in a blocking set, and an ACK carries its timestamp
    Corrected,
    /// As in the paper
    Printed,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Property {
    Validity,
    Integrity,
    Consistency,
    Totality,
    Termination,
}

impl Command {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        let Command::ModelCheck(protocol) = self;
        let (Protocol::Bracha { common, .. } | Protocol::Register { common, .. }) = &protocol;
        common.check_destinations()?;
        let config = common.source.load(console)?;
        let options = common.settings.options(&config, console);
        let variant = match common.variant {
            Text::Corrected => Variant::Corrected,
            Text::Printed => Variant::Printed,
        };
        let property = common.property.map(|property| match property {
            Property::Validity => Guarantee::Validity,
            Property::Integrity => Guarantee::Integrity,
            Property::Consistency => Guarantee::Consistency,
            Property::Totality => Guarantee::Totality,
            Property::Termination => Guarantee::Termination,
        });
        let answer = match protocol {
            Protocol::Bracha { ref sender, depth, .. } => {
                let broadcast =
                    BroadcastOptions { variant, sender: sender.clone(), depth, property, flaw: None };
                crate::model_check_broadcast(&config, &broadcast, &options)?
            }
            Protocol::Register { writes, reads, .. } => {
                let register = RegisterOptions { variant, writes, reads, property, flaw: None };
                crate::model_check_register(&config, &register, &options)?
            }
        };
        let stranded =
            config.set_of_ids(&answer.league).map(|league| &league - &config.survivors(&config.nobody()));
        if let Some(stranded) = stranded.ok().filter(|stranded| !stranded.is_empty()) {
            console.warn(&format!(
                "the candidate does not tolerate the empty fault set, so the verdict covers only runs in which \
                 these members are faulty: {}",
                render::Names::new(&config).list(&config.ids(&stranded))
            ));
        }
        common.save(&config, &answer, console)?;
        console.answer(&answer, || render::model_check::text(&config, &answer));
        Ok(answer.verdict.into())
    }
}

impl Common {
    /// Refuses, before any work is done, a destination that would lose a file or cannot be written.
    fn check_destinations(&self) -> Result<()> {
        let mut taken = None;
        for (option, path) in [("--trace", &self.trace), ("--mermaid", &self.mermaid)] {
            let Some(path) = path else { continue };
            self.source.refuse_to_overwrite(path)?;
            let refuse = |cause: &str| {
                Err(Error::Input(format!("{option}: cannot write {}: {cause}", path.display())))
            };
            let Some(target) = place(path) else { return refuse("its folder does not exist") };
            if target.is_dir() {
                return refuse("it is a folder");
            }
            if taken.as_ref() == Some(&target) {
                return refuse("that would replace the trace");
            }
            taken = Some(target);
        }
        Ok(())
    }

    fn save(&self, config: &Configuration, answer: &ModelCheck, console: &mut Console) -> Result<()> {
        match answer.properties.values().find_map(|finding| finding.trace.as_ref()) {
            Some(trace) => {
                if let Some(path) = &self.trace {
                    write_file(path, trace.itf().as_bytes())?;
                }
                if let Some(path) = &self.mermaid {
                    write_file(path, render::model_check::mermaid(config, trace).as_bytes())?;
                }
            }
            None => {
                for path in self.trace.iter().chain(&self.mermaid) {
                    console.warn(&format!("no attack was found, so {} is not written", path.display()));
                }
            }
        }
        Ok(())
    }
}

/// Where `path` leads, whether or not a file is there. `None` if its folder does not exist.
fn place(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok().or_else(|| {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Some(folder.canonicalize().ok()?.join(path.file_name()?))
    })
}
