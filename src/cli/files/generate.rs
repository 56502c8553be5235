//! The `generate` command.

use super::output::emit;
use crate::cli::{Console, Exit};
use crate::generate;
use crate::{Format, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    subcommand_value_name = "FAMILY",
    subcommand_help_heading = "Families",
    disable_help_subcommand = true,
    after_help = "\
Examples:
  leaguecheck generate classic --processes 1000 --max-faulty 333
  leaguecheck generate tiers --organizations 7 --to stellarbeat -o tier.json
  leaguecheck generate dropping --organizations 24 --seed 5 -o dropping.toml"
)]
pub(in crate::cli) struct Args {
    #[command(subcommand)]
    family: Family,
    /// The same seed gives the same file
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The format to write [default: json for FILE.json, dot for FILE.dot, else toml]
    #[arg(long, global = true, value_name = "FORMAT", ignore_case = true)]
    to: Option<Format>,
    /// Write to this file and not to standard output
    #[arg(short, long, global = true, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Family {
    /// Everybody assumes that at most F of N processes fail
    #[command(after_help = "Examples:\n  leaguecheck generate classic --processes 100 --max-faulty 33")]
    Classic {
        /// The number of processes
        #[arg(long, value_name = "N", default_value_t = 4)]
        processes: usize,
        /// How many may fail [default: (N - 1) / 3]
        #[arg(long, value_name = "F")]
        max_faulty: Option<usize>,
        #[command(flatten)]
        own: Own,
    },
    /// Organizations whose validators all have the same quorum set
    #[command(after_help = "Examples:\n  leaguecheck generate tiers --organizations 100 --validators 3")]
    Tiers(Tier),
    /// A tier in which each organization drops some of the others at random
    #[command(
        after_help = "Examples:\n  leaguecheck generate dropping --organizations 24 --drop 0.2 --seed 1"
    )]
    Dropping {
        #[command(flatten)]
        tier: Tier,
        /// The share of the other organizations that each drops
        #[arg(long, value_name = "SHARE", default_value_t = 0.1)]
        drop: f64,
    },
    /// A tier, and processes that trust most of it and that nobody trusts
    #[command(after_help = "Examples:\n  leaguecheck generate watchers --organizations 7 --watchers 600")]
    Watchers {
        #[command(flatten)]
        tier: Tier,
        /// The number of watchers
        #[arg(long, value_name = "N", default_value_t = 20)]
        watchers: usize,
    },
    /// Each process trusts its own random choice of the others
    #[command(after_help = "Examples:\n  leaguecheck generate asymmetric --processes 20 --seed 1")]
    Asymmetric {
        /// The number of processes
        #[arg(long, value_name = "N", default_value_t = 10)]
        processes: usize,
        /// The share of the other processes that each drops
        #[arg(long, value_name = "SHARE", default_value_t = 0.2)]
        drop: f64,
        #[command(flatten)]
        own: Own,
    },
    /// No league, but one as soon as its threshold rises by one
    #[command(after_help = "Examples:\n  leaguecheck generate near-miss --organizations 9 --seed 1")]
    NearMiss {
        /// The number of organizations, each with 1, 4 or 7 validators
        #[arg(long, value_name = "N", default_value_t = 7)]
        organizations: usize,
        /// Raise the threshold by one, which makes it a league
        #[arg(long)]
        mended: bool,
        #[command(flatten)]
        own: Own,
    },
}

#[derive(clap::Args)]
struct Own {
    /// Put each process in its own slices, as the Stellar formats require
    #[arg(long)]
    in_own_slices: bool,
}

#[derive(clap::Args)]
struct Tier {
    /// The number of organizations
    #[arg(long, value_name = "N", default_value_t = 7)]
    organizations: usize,
    /// The validators in each organization; a majority of them makes it count
    #[arg(long, value_name = "N", default_value_t = 3)]
    validators: usize,
    /// How many of the K organizations that it lists a validator needs [default: K - (K - 1) / 3]
    #[arg(long, value_name = "T")]
    threshold: Option<usize>,
}

impl Tier {
    fn shape(self) -> generate::Tier {
        let Tier { organizations, validators, threshold } = self;
        generate::Tier { organizations, validators, threshold }
    }
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        let seed = self.seed;
        let config = match self.family {
            Family::Classic { processes, max_faulty, own } => {
                generate::classic(processes, max_faulty, own.in_own_slices)
            }
            Family::Tiers(tier) => tier.shape().equal(),
            Family::Dropping { tier, drop } => tier.shape().dropping(drop, seed),
            Family::Watchers { tier, watchers } => tier.shape().with_watchers(watchers, seed),
            Family::Asymmetric { processes, drop, own } => {
                generate::asymmetric(processes, drop, own.in_own_slices, seed)
            }
            Family::NearMiss { organizations, mended, own } => {
                generate::near_miss(organizations, mended, own.in_own_slices, seed)
            }
        }?;
        console.yields(&config);
        let path = self.output.as_deref();
        let target = self.to.unwrap_or(match path.and_then(|path| path.extension()?.to_str()) {
            Some("json") => Format::Json,
            Some("dot" | "gv") => Format::Dot,
            _ => Format::Toml,
        });
        emit(&config, target, path, console)
    }
}
