//! Any bytes, in place of one file of a proof, a saved answer or a trace, are verified or refused.

#![no_main]

use leaguecheck::{Configuration, Error, Requirements, Result, Verdict, Verification, read, verify};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

const PROOFS: [&str; 8] = [
    "textbook-1-groups",
    "textbook-1-inconsistent",
    "textbook-1-league",
    "textbook-1-unavailable",
    "textbook-1-vacuous",
    "planes-1-league",
    "planes-1-margins",
    "planes-1-splits",
];
/// Evidence that is one file, and its configuration.
const FILES: [(&str, &str); 4] = [
    ("tests/data/traces/v1-bracha-consistency.itf.json", "benchmarks/configurations/classic-3.toml"),
    ("tests/data/traces/v1-bracha-totality.itf.json", "benchmarks/configurations/outsider.toml"),
    ("tests/data/traces/v1-register-validity.itf.json", "benchmarks/configurations/classic-4.toml"),
    ("fuzz/samples/check.json", "benchmarks/configurations/classic-3.toml"),
];

/// One file of valid evidence, in a scratch copy.
struct Sample {
    config: Configuration,
    /// What `verify` is given: `file` itself, or the folder that holds it.
    evidence: PathBuf,
    file: PathBuf,
    original: Vec<u8>,
}

impl Sample {
    fn new(config: &Path, evidence: &Path, source: &Path, scratch: &Path) -> Self {
        let (file, original) = (scratch.join(source.file_name().unwrap()), fs::read(source).unwrap());
        fs::write(&file, &original).unwrap();
        let config = read(fs::read(config).unwrap()).unwrap().configuration;
        Sample { config, evidence: evidence.to_owned(), file, original }
    }

    fn verify_with(&self, bytes: &[u8]) -> Result<Verification> {
        fs::write(&self.file, bytes).unwrap();
        let answer = verify(&self.config, &self.evidence, &Requirements::default());
        fs::write(&self.file, &self.original).unwrap();
        answer
    }

    /// How many bytes at the two ends are as in this sample.
    fn likeness(&self, bytes: &[u8]) -> usize {
        let start = self.original.iter().zip(bytes).take_while(|(a, b)| a == b);
        let end = self.original.iter().rev().zip(bytes.iter().rev()).take_while(|(a, b)| a == b);
        start.count() + end.count()
    }

    fn is(&self, extension: &str) -> bool {
        self.file.extension().is_some_and(|own| own == extension)
    }
}

static SAMPLES: LazyLock<Vec<Sample>> = LazyLock::new(|| {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let scratch = root.join(format!("fuzz/target/scratch/{}", std::process::id()));
    let mut samples = Vec::new();
    for name in PROOFS {
        let (proof, copy) = (root.join(format!("tests/data/proofs/{name}")), scratch.join(name));
        fs::create_dir_all(&copy).unwrap();
        for entry in fs::read_dir(&proof).unwrap() {
            samples.push(Sample::new(&proof.with_extension("toml"), &copy, &entry.unwrap().path(), &copy));
        }
    }
    for (file, config) in FILES {
        let copy = scratch.join(Path::new(file).file_name().unwrap());
        samples.push(Sample::new(&root.join(config), &copy, &root.join(file), &scratch));
    }
    samples.sort_by(|a, b| a.file.cmp(&b.file));
    // A stale sample would be refused before its reader is reached, and the run would test nothing.
    for sample in &samples {
        assert_eq!(sample.verify_with(&sample.original).unwrap().verdict, Verdict::Holds);
        for (extension, cause) in [("lrat", "ends before the empty clause"), ("pbp", "ends too early")] {
            if sample.is(extension) {
                let reason = sample.verify_with(b"").unwrap().reason.unwrap();
                assert!(reason.contains(cause), "{reason}");
            }
        }
    }
    samples
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // With no selector in the input, the samples themselves are the first corpus.
    let sample = SAMPLES.iter().max_by_key(|sample| sample.likeness(bytes)).unwrap();
    match sample.verify_with(bytes) {
        Ok(answer) if answer.verdict == Verdict::Holds && (sample.is("cnf") || sample.is("opb")) => {
            let words = |bytes| str::from_utf8(bytes).unwrap().split_ascii_whitespace();
            assert!(words(bytes).eq(words(&sample.original)), "another formula is accepted");
        }
        Ok(answer) => assert_eq!(answer.claim.is_some(), answer.reason.is_none()),
        Err(Error::Input(_)) => {}
        Err(other) => panic!("{other}"),
    }
});
