//! `encode`: the printed formulas, as other solvers read them.

mod common;
#[path = "../src/solver/installed.rs"]
mod installed;

use common::{example, run, run_with_input};
use std::path::Path;
use std::process::Command;

const PROPERTIES: [&str; 3] = ["consistency", "availability", "cascade"];

/// The installed programs, each with the format that it reads.
fn readers() -> impl Iterator<Item = (&'static str, &'static str)> {
    let all = [("cadical", "dimacs"), ("z3", "smtlib"), ("cvc5", "smtlib")];
    all.into_iter().filter(|(program, _)| installed::installed(program))
}

/// The same inequalities in SMT-LIB, as no solver here reads OPB.
fn opb_as_smtlib(opb: &str) -> String {
    let variables: usize = opb.split(' ').nth(2).unwrap().parse().unwrap();
    let declared = (1..=variables).map(|v| format!("(declare-const x{v} Bool)"));
    let asserted = opb.lines().filter(|line| !line.starts_with('*')).map(|line| {
        let words: Vec<&str> = line.split(' ').collect();
        let [terms @ .., ">=", degree, ";"] = &words[..] else { panic!("{line}") };
        let terms = terms.chunks(2).map(|term| match term[1].strip_prefix('~') {
            Some(variable) => format!("(ite {variable} 0 {})", term[0]),
            None => format!("(ite {} {} 0)", term[1], term[0]),
        });
        format!("(assert (>= (+ 0 {}) {degree}))", terms.collect::<String>())
    });
    declared.chain(asserted).collect::<String>() + "(check-sat)"
}

fn is_satisfiable(program: &str, formula: &str) -> bool {
    let suffix = if program == "cadical" { ".cnf" } else { ".smt2" };
    let file = tempfile::Builder::new().suffix(suffix).tempfile().unwrap();
    std::fs::write(&file, formula).unwrap();
    let output = Command::new(program).arg(file.path()).output().unwrap();
    match (output.status.code(), &*String::from_utf8_lossy(&output.stdout)) {
        (Some(10), _) | (Some(0), "sat\n") => true,
        (Some(20), _) | (Some(0), "unsat\n") => false,
        _ => panic!("{program}: {output:?}\n{formula}"),
    }
}

#[test]
fn a_formula_is_satisfiable_exactly_when_the_property_fails() {
    // Consistency implies the cascade property, and is the same where each is in its own slices.
    let cases = [
        ("paper.toml", &[][..], [Some(false), Some(false), Some(false)]),
        ("classic-3.toml", &[], [Some(true), Some(false), None]),
        ("classic-3.toml", &["--max-faults", "0"], [Some(false), None, None]),
        ("guild.toml", &[], [Some(false), Some(true), Some(false)]),
        ("outsider.toml", &[], [Some(true), Some(false), Some(true)]),
        ("outsider.toml", &["--faulty", "t"], [Some(false), None, Some(false)]),
    ];
    for (program, format) in readers().chain(installed::installed("z3").then_some(("z3", "opb"))) {
        for (name, options, fails) in cases {
            for (property, fails) in PROPERTIES.into_iter().zip(fails) {
                let Some(fails) = fails else { continue };
                for path in ["--plain", "--tuned"] {
                    let arguments =
                        ["encode", &example(name), "--property", property, "--format", format, path];
                    let formula = run(&[&arguments, options].concat()).out;
                    let formula = if format == "opb" { opb_as_smtlib(&formula) } else { formula };
                    assert_eq!(
                        is_satisfiable(program, &formula),
                        fails,
                        "{program} {arguments:?} {options:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn ids_stay_inside_comments_and_symbols() {
    // Each would add a contradiction, or merge two processes, if it were printed as it is.
    let ids = ["a\n0\n", "a| Bool)(assert false);", "a\r(assert false)", "é \\", "ü \\", "and"];
    let configuration = serde_json::json!({"processes": ids, "default": {"max_faulty": 2}}).to_string();
    let encode = |format: &str, faults: &str, path: &str| {
        let arguments = ["encode", "-", "--format", format, "--max-faults", faults, path];
        let printed = run_with_input(&arguments, configuration.as_bytes());
        assert_eq!(printed.code, 0, "{}", printed.err);
        assert!(!printed.out.contains(|c: char| c.is_control() && c != '\n'));
        printed.out
    };
    for format in ["dimacs", "opb"] {
        assert!(encode(format, "2", "--plain").contains("faulty a\\n0\\n\n"));
    }
    for (program, format) in readers() {
        for path in ["--plain", "--tuned"] {
            // Two sets of four among six share two processes.
            assert!(is_satisfiable(program, &encode(format, "2", path)));
            assert!(!is_satisfiable(program, &encode(format, "1", path)));
        }
    }
}

#[test]
fn thresholds_are_sums_and_json_wraps_the_formula() {
    let arguments = ["encode", &example("classic-4.toml"), "--format", "smtlib"];
    let formula = run(&arguments).out;
    assert!(formula.contains(
        "(>= (+ (ite quorum1_a 1 0) (ite quorum1_b 1 0) (ite quorum1_c 1 0) (ite quorum1_d 1 0)) 3)"
    ));
    assert_eq!(run(&[&arguments[..], &["--json"]].concat()).json()["formula"], formula);
}

#[test]
fn the_example_formulas_are_current() {
    for property in PROPERTIES {
        for (format, extension) in [("dimacs", "cnf"), ("smtlib", "smt2"), ("opb", "opb")] {
            let printed =
                run(&["encode", &example("paper.toml"), "--property", property, "--format", format]);
            let path = Path::new(env!("CARGO_MANIFEST_DIR"))
                .join(format!("encodings/example/{property}.{extension}"));
            if std::env::var_os("LEAGUECHECK_UPDATE").is_some() {
                std::fs::write(&path, &printed.out).unwrap();
            }
            let kept = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
            assert!(
                kept == printed.out,
                "{} is stale: LEAGUECHECK_UPDATE=1 cargo test --test encode",
                path.display()
            );
        }
    }
}
