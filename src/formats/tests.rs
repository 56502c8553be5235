//! What is written reads back with the same meaning, judged by enumeration.

use super::display::rule_within;
use super::export::{Format, write};
use crate::formats::display::Names;
use crate::formats::parse;
use crate::model::{Assumptions, Builder, Configuration};
use crate::testing::{Case, Mask, Oracle, System, Tree, cases, seeded, subsets};
use proptest::prelude::*;

const NATIVE: [Format; 2] = [Format::Toml, Format::Json];
const STELLAR: [Format; 3] = [Format::Stellarbeat, Format::PythonFbas, Format::StellarCore];

/// For each set, the processes that have a slice in it.
fn rooted(config: &Configuration) -> Vec<Mask> {
    let sets = (0..1 << config.len()).map(|set: Mask| config.set_where(|p| set >> p & 1 == 1));
    sets.map(|set| config.with_slice_in(&set).iter().map(|p| 1 << p).sum()).collect()
}

fn assert_round_trips(case: &Case) {
    let oracle = Oracle::new(case);
    let mut config = case.system.configuration();
    config.league = case.league.map(|league| config.set_where(|p| league >> p & 1 == 1));
    let in_own_slices = subsets(oracle.all).all(|set| oracle.rooted[set as usize] & !set == 0);
    let organizations =
        |c: &Configuration| c.processes.iter().map(|p| p.organization.clone()).collect::<Vec<_>>();
    for format in NATIVE.into_iter().chain(STELLAR) {
        let written = write(&config, format);
        assert_eq!(written.is_ok(), in_own_slices || NATIVE.contains(&format), "{format:?}");
        let Ok(text) = written else { continue };
        let read = parse(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert!(read.process_ids().eq(config.process_ids()), "{text}");
        assert_eq!(rooted(&read), oracle.rooted, "{text}");
        assert_eq!(read.league, config.league.clone().filter(|_| NATIVE.contains(&format)));
        assert!(format == Format::StellarCore || organizations(&read) == organizations(&config), "{text}");
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_file_keeps_the_meaning_or_is_refused(case in cases(6)) {
        assert_round_trips(&case);
    }

    #[test]
    fn any_text_can_be_an_id_or_a_name(id in "(?s).{1,6}|_q{0,2}[01]|[\"\\\\\u{7f}\u{202e}\n.']{1,4}", name in "(?s)x.{0,6}x") {
        let mut builder = Builder::default();
        let p = builder.process(&id).unwrap();
        let gate = builder.gate(1, vec![p], Vec::new());
        builder.processes[p].assumptions = Some(Assumptions { gate, in_own_slices: true });
        builder.processes[p].organization = Some(name.clone());
        builder.processes[p].name = Some(name);
        let config = builder.finish();
        for format in NATIVE.into_iter().chain(STELLAR) {
            let text = write(&config, format).unwrap();
            prop_assert_eq!(&text, &crate::formats::display::safe_lines(&text));
            let read = parse(&text).unwrap();
            prop_assert_eq!((read.id(0), &read.gates), (&*id, &config.gates));
        }
    }
}

#[test]
fn a_process_that_counts_twice_can_be_in_all_its_slices_by_that_alone() {
    let twice = Tree { threshold: 2, processes: vec![0, 0, 1], inner: Vec::new() };
    let system = System { rules: vec![Some((twice, false)), None], organizations: vec![None; 2] };
    assert_round_trips(&Case::unrestricted(system));
}

#[test]
fn a_rule_is_one_line_of_bounded_length() {
    let text = |config: &Configuration| rule_within(config, &Names::new(config), config.gates.len() - 1, 600);
    let small = "processes = ['a', \"b\\n\", 'c', 'd']\n[default]\n\
        quorum_set = { threshold = 2, members = ['a', \"b\\n\", { threshold = 1, members = ['c', 'd'] }] }";
    assert_eq!(text(&parse(small).unwrap()), "2 of {a, b\\n, 1 of {c, d}}");

    let mut builder = Builder::default();
    let p = builder.process("p").unwrap();
    let leaf = builder.gate(1, vec![p], Vec::new());
    let gate = (1..32).fold(leaf, |below, _| builder.gate(2, Vec::new(), vec![below; 3]));
    builder.processes[p].assumptions = Some(Assumptions { gate, in_own_slices: true });
    let line = text(&builder.finish());
    assert!(line.len() < 1200 && line.ends_with("... 2 more}"), "{line}");
}
