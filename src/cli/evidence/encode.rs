//! The `encode` command.

use crate::cli::{Console, Exit, Settings, Source};
use crate::{EncodedProperty, FormulaFormat, Options, Result};
use serde_json::json;

#[derive(clap::Args)]
#[command(
    mut_arg("plain", |arg| arg.help("Print the textbook formula, which is the default")),
    mut_arg("solver", |arg| arg.help("The back end that works out --league top-tier; nothing else needs one")),
    mut_arg("solver_command", |arg| arg.hide(true)),
    after_help = "\
Examples:
  leaguecheck encode network.json --property availability --format smtlib
  leaguecheck encode network.json --property consistency --max-faults 2 --tuned | cadical"
)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    source: Source,
    /// The property whose failure the formula states
    #[arg(long, default_value = "consistency")]
    property: Property,
    /// The language of the formula
    #[arg(long, default_value = "dimacs")]
    format: Format,
    /// Print the formula with the reductions of the tuned path
    #[arg(long, conflicts_with = "plain")]
    tuned: bool,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Property {
    Consistency,
    Availability,
    Cascade,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Dimacs,
    Smtlib,
    Opb,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        let config = self.source.load(console)?;
        let options = Options { plain: !self.tuned, ..self.settings.options(&config, console) };
        let property = match self.property {
            Property::Consistency => EncodedProperty::Consistency,
            Property::Availability => EncodedProperty::Availability,
            Property::Cascade => EncodedProperty::Cascade,
        };
        let format = match self.format {
            Format::Dimacs => FormulaFormat::Dimacs,
            Format::Smtlib => FormulaFormat::Smtlib,
            Format::Opb => FormulaFormat::Opb,
        };
        if self.tuned && property == EncodedProperty::Cascade {
            console.warn("the cascade property has no tuned formula, so this is the textbook one");
        } else if self.tuned && format == FormulaFormat::Opb {
            console.warn("there is no tuned formula in OPB, so this is the textbook one");
        }
        let formula = crate::encode(&config, &options, property, format)?;
        if console.json {
            console.answer(&json!({"property": property, "format": format, "formula": formula}), String::new);
        } else {
            console.print(&formula);
        }
        Ok(Exit::Success)
    }
}
