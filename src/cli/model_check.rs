//! The `model-check` command.

use super::{Console, Exit, Settings, Source, write_file};
use crate::{
    BroadcastOptions, Configuration, Error, Guarantee, ModelCheck, RegisterOptions, Result, Variant,
    VotingOptions, render,
};
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Run federated voting, the broadcast or the register against every adversary, and show an attack if there is one
    #[command(
        subcommand,
        after_help = "\
Examples:
  leaguecheck model-check voting network.json --faults-by organization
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
        #[command(flatten)]
        limits: Limits,
        /// The text of the protocol
        #[arg(long, value_name = "NAME", default_value = "corrected")]
        variant: Text,
        #[command(flatten)]
        common: Common,
    },
    /// Check federated voting, without nomination and ballots: agreement, validity and totality
    #[command(after_help = "\
Examples:
  leaguecheck model-check voting network.json --league top-tier --faults-by organization
  leaguecheck model-check voting network.json --property agreement --trace fork.itf.json")]
    Voting {
        #[command(flatten)]
        limits: Limits,
        #[command(flatten)]
        common: Common,
    },
    /// Check the register: termination and validity
    #[command(after_help = "\
Examples:
  leaguecheck model-check register network.json --league top-tier --max-faults 2
  leaguecheck model-check register network.toml --variant printed --writes 3 --trace stale.itf.json")]
    Register {
        /// The most writes in an execution [default: any number, or 2 with --reads or --variant printed]
        #[arg(long, value_name = "N")]
        writes: Option<usize>,
        /// The most reads, by all readers together [default: any number, or 2 with --writes or --variant printed]
        #[arg(long, value_name = "N")]
        reads: Option<usize>,
        /// The text of the protocol
        #[arg(long, value_name = "NAME", default_value = "corrected")]
        variant: Text,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(Clone, Copy, clap::Args)]
pub(super) struct Limits {
    /// Search only executions of up to N steps [default: enough to cover all]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Search only executions with up to N values [default: any number]
    #[arg(long, value_name = "N")]
    values: Option<usize>,
}

#[derive(clap::Args)]
pub(super) struct Common {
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
pub(super) enum Text {
    /// An ANY counts for every value in a blocking set, and an ACK carries its timestamp
    Corrected,
    /// As in the paper
    Printed,
}

impl From<Text> for Variant {
    fn from(text: Text) -> Variant {
        match text {
            Text::Corrected => Variant::Corrected,
            Text::Printed => Variant::Printed,
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Property {
    Agreement,
    Validity,
    Integrity,
    Consistency,
    Totality,
    Termination,
}

impl Command {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        let Command::ModelCheck(protocol) = self;
        let (Protocol::Bracha { common, .. }
        | Protocol::Voting { common, .. }
        | Protocol::Register { common, .. }) = &protocol;
        common.check_destinations()?;
        let config = common.source.load(console)?;
        let options = common.settings.options(&config, console);
        let property = common.property.map(|property| match property {
            Property::Agreement => Guarantee::Agreement,
            Property::Validity => Guarantee::Validity,
            Property::Integrity => Guarantee::Integrity,
            Property::Consistency => Guarantee::Consistency,
            Property::Totality => Guarantee::Totality,
            Property::Termination => Guarantee::Termination,
        });
        let answer = match protocol {
            Protocol::Bracha { ref sender, limits: Limits { depth, values }, variant, .. } => {
                let (variant, sender) = (variant.into(), sender.clone());
                let broadcast = BroadcastOptions { variant, sender, depth, values, property, flaw: None };
                crate::model_check_broadcast(&config, &broadcast, &options)?
            }
            Protocol::Voting { limits: Limits { depth, values }, .. } => {
                let voting = VotingOptions { depth, values, property, flaw: None };
                crate::model_check_voting(&config, &voting, &options)?
            }
            Protocol::Register { writes, reads, variant, .. } => {
                let default = RegisterOptions::default();
                let register = RegisterOptions {
                    variant: variant.into(),
                    writes: writes.unwrap_or(default.writes),
                    reads: reads.unwrap_or(default.reads),
                    bounded: writes.or(reads).is_some(),
                    property,
                    ..default
                };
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
