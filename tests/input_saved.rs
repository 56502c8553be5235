//! Files as people save them give the same answer, and damaged ones a message and never a panic.

use leaguecheck::{Error, Input, read};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const NETWORKS: [&str; 5] = [
    include_str!("data/input/radar.json"),
    include_str!("data/input/python-fbas.json"),
    include_str!("data/input/core.json"),
    include_str!("data/input/native.json"),
    include_str!("data/input/native.toml"),
];
const ORGANIZATIONS: &str = include_str!("data/input/organizations.json");
const CFGS: [&str; 2] = [include_str!("data/input/manual.cfg"), include_str!("data/input/automatic.cfg")];

fn network() -> Input {
    read(NETWORKS[0]).unwrap()
}

fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let mut forms = Vec::new();
    for (mark, ending) in itertools::iproduct!(["", "\u{feff}"], ["\n", "\r\n", "\r"]) {
        let text = format!("{mark}{}", text.replace('\n', ending));
        forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        forms.push(text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect());
        forms.push(text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect());
        forms.push(format!("{text}\u{1a}").into_bytes());
        forms.push(text.into_bytes());
    }
    forms
}

#[test]
fn encodings_and_line_endings_change_nothing() {
    let same = |text: &str, load: &dyn Fn(&[u8]) -> leaguecheck::Result<Input>| {
        let clean = load(text.as_bytes()).unwrap().configuration;
        saved_forms(text).iter().for_each(|bytes| assert_eq!(load(bytes).unwrap().configuration, clean));
    };
    NETWORKS.iter().for_each(|text| same(text, &|bytes| read(bytes)));
    CFGS.iter().for_each(|text| same(text, &|bytes| network().with_cfg(bytes, None)));
    same(ORGANIZATIONS, &|bytes| network().with_organizations(bytes));
}

#[test]
fn stray_spaces_split_no_organization_and_are_pointed_out_in_an_id() {
    let padded = |from: &str, to: &str| read(NETWORKS[0].replacen(from, to, 1)).unwrap();
    assert_eq!(padded("cdef\"", "cdef \"").configuration, network().configuration);
    assert!(padded("ghost", "ghost ").warnings[0].contains("the spaces around \"ghost \""));
}

#[test]
fn each_accident_has_its_own_message() {
    for (bytes, expected) in [
        (&b""[..], "the file is empty"),
        (b"\xef\xbb\xbf \r\n", "the file is empty"),
        (b"# nothing yet\n", "names no process"),
        (b"[]", "names no process"),
        (b"\n<!DOCTYPE html><title>502 Bad Gateway</title>", "HTML"),
        (b"HTTP/2 200\r\n\r\n[]", "HTTP headers"),
        (br#"{"message": "Too many requests"}"#, "an error message in JSON"),
        (b"```json\n[]\n```", "Markdown fence"),
        (br#"[{"publicKey": "a", "index": NaN}]"#, "JSON has no NaN"),
        ("version\u{a0}= 1".as_bytes(), "no-break"),
        ("version =\u{a0}1".as_bytes(), "no-break"),
        (b"[1, 2]", "JSON, but not a configuration"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (b"\x1f\x8b\x08\x00", "compressed"),
        (b"\x89PNG\r\n\x1a\n\0\0", "binary"),
        (b"version = 1\nprocesses = ['Zo\xeb']", "line 2: the text is not UTF-8"),
        (b"processes = ['a', 'b", "may be cut off"),
        (
            b"[{\"publicKey\": \"a\"},\n{\"publicKey\": \"a\"}]",
            "line 2, column 15: duplicate node \"a\"; its first entry is on line 1",
        ),
        (b"[{\"publicKey\": \"a\"} // mine\n]", "JSON has no comments"),
        (b"// mine\n[{\"publicKey\": \"a\"}]", "JSON has no comments"),
        (b"[{\"publicKey\": \"a\"},]", "trailing comma"),
        (br#"{"node": "a", "qset": {"agree": 3}}"#, "quorum?transitive=true"),
        (ORGANIZATIONS.as_bytes(), "give it with --organizations"),
        (CFGS[0].as_bytes(), "only one node's quorum set"),
    ] {
        let message = read(bytes).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn json_that_is_cut_anywhere_says_so() {
    for text in &NETWORKS[..4] {
        for end in 1..text.trim_end().len() {
            let message = read(&text.as_bytes()[..end]).unwrap_err().to_string();
            assert!(message.contains("cut off"), "{end}: {message}");
        }
    }
}

/// What an edit puts in, unless it copies a stretch of the sample.
const PIECES: [&str; 17] = [
    "",
    "\"",
    "'",
    "[",
    "]",
    "{",
    "}",
    ",",
    "\n",
    "=",
    "\\",
    "$",
    "é",
    "0",
    "-1",
    "null",
    "99999999999999999999",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(2022),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_file_is_read_or_refused_and_shows_no_secret(
        sample in select([&NETWORKS[..], &CFGS, &[ORGANIZATIONS]].concat()),
        edits in prop::collection::vec((any::<Index>(), 0..12usize, select(&PIECES[..]), any::<Option<Index>>()), 1..4),
    ) {
        let mut bytes = sample.as_bytes().to_vec();
        for (start, length, piece, copied) in edits {
            let start = start.index(bytes.len());
            let piece = match copied {
                Some(from) if piece.len() > 1 => sample.as_bytes()[from.index(sample.len())..].iter().take(60).copied().collect(),
                _ => piece.as_bytes().to_vec(),
            };
            bytes.splice(start..bytes.len().min(start + length), piece);
        }
        for result in [read(&bytes), network().with_cfg(&bytes, None), network().with_organizations(&bytes)] {
            prop_assert!(matches!(result, Ok(_) | Err(Error::Input(_))));
            let shown = format!("{result:?}");
            prop_assert!(!shown.contains(&format!("SB{}", "X".repeat(38))), "{}", shown);
        }
    }
}
