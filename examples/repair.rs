//! Builds a tier that is no league, and finds the fewest edits that make it one.
//!
//! Run it with `cargo run --example repair`.

use leaguecheck::{
    Configuration, Error, Format, Options, Process, RepairOptions, Rule, Verdict, check, convert, repair,
};

/// Four organizations of four validators. Everybody needs two of them, and three validators of each.
fn tier() -> Result<Configuration, Error> {
    let organizations = ["ash", "elm", "fir", "oak"];
    let validators = |organization| (1..=4).map(move |n| format!("{organization}{n}"));
    let each =
        organizations.into_iter().map(|name| Rule::of(3, validators(name))).collect::<Result<_, _>>()?;
    let rule = Rule::new(2, Vec::new(), each)?;

    let mut processes = Vec::new();
    for organization in organizations {
        for id in validators(organization) {
            let mut process = Process::new(id, rule.clone());
            process.organization = Some(organization.to_owned());
            processes.push(process);
        }
    }
    Configuration::new(processes)
}

fn main() -> Result<(), Error> {
    let (config, options) = (tier()?, Options::default());
    assert_eq!(check(&config, &options)?.verdict, Verdict::Violated);

    let answer = repair(&config, &RepairOptions::default(), &options)?;
    let repaired = answer.configuration.expect("a threshold of three makes it a league");
    assert_eq!(check(&repaired, &options)?.verdict, Verdict::Holds);
    println!("# Repaired in {} steps.\n{}", answer.steps.len(), convert(&repaired, Format::Toml)?.text);
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}
