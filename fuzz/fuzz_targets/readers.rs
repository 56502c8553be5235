//! Any bytes, as a network, a stellar-core.cfg or a list of organizations, are read or refused.

#![no_main]

use leaguecheck::{Error, Input, read};
use std::sync::LazyLock;

static NETWORK: LazyLock<Input> =
    LazyLock::new(|| read(include_str!("../../tests/data/input/radar.json")).unwrap());

/// The start of the seed in the sample cfg files.
const SEED: &str = " SBXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXX";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let node = bytes.len().is_multiple_of(2).then_some("a");
    for result in
        [read(bytes), NETWORK.clone().with_cfg(bytes, node), NETWORK.clone().with_organizations(bytes)]
    {
        let shown = match result {
            Ok(input) => input
                .warnings
                .iter()
                .map(String::as_str)
                .chain(input.configuration.process_ids())
                .collect::<Vec<_>>()
                .join(" "),
            Err(Error::Input(message)) => message,
            Err(other) => panic!("{other}"),
        };
        assert!(!shown.replace('"', " ").contains(SEED), "{shown}");
    }
});
