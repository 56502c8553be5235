//! What a verified claim rests on imports nothing else, and the docs say how much it is.

use itertools::Itertools;
use std::fs;
use std::path::{Path, PathBuf};

/// The modules that are trusted.
const ROOM: [&str; 7] = ["budget", "checker", "error", "formats", "logic", "model", "protocol"];
/// What they define, and may name through the crate's root.
const EXPORTED: [&str; 11] = [
    "Budget",
    "Configuration",
    "Error",
    "FaultModel",
    "FaultSet",
    "Inconsistency",
    "Property",
    "Result",
    "Stop",
    "Unavailability",
    "Verdict",
];
const SOLVERS: [&str; 4] = ["cadical", "varisat", "varisat_lrat", "Command"];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files of the module at `path`, each without its tests.
fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    let file = if path.is_dir() { path.join("mod.rs") } else { path.with_extension("rs") };
    let text = fs::read_to_string(&file).unwrap().replace("\r\n", "\n");
    let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned();
    let lines = [""].into_iter().chain(text.lines()).tuple_windows();
    let declared = lines.filter(|&(before, _)| before != "#[cfg(test)]").filter_map(|(_, line)| {
        line.split_once("mod ")
            .filter(|(start, _)| start.is_empty() || start.starts_with("pub"))?
            .1
            .strip_suffix(';')
    });
    let mut all = declared.flat_map(|name| sources(&path.join(name))).collect_vec();
    all.push((file, text));
    all
}

fn room() -> Vec<(PathBuf, String)> {
    ROOM.iter().flat_map(|module| sources(&root().join("src").join(module))).collect()
}

/// What `text` names at the crate's root, if it lies `depth` modules below that, and any solver.
fn imports(text: &str, depth: usize) -> Vec<String> {
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//")).join("\n");
    let code = code.replace(&"super::".repeat(depth), "crate::");
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_' || c == '*';
    let mut names =
        code.split(|c| !is_in_name(c)).filter(|word| SOLVERS.contains(word)).map(str::to_owned).collect_vec();
    for path in code.split("crate::").skip(1) {
        let (mut nesting, mut starts) = (0, Vec::from_iter((!path.starts_with('{')).then_some(0)));
        for (i, c) in path.char_indices().take_while(|_| path.starts_with('{')) {
            nesting += i32::from(c == '{') - i32::from(c == '}');
            match nesting {
                0 => break,
                1 if "{,".contains(c) => starts.push(i + 1),
                _ => {}
            }
        }
        let first_name =
            |start: usize| path[start..].trim_start().chars().take_while(|&c| is_in_name(c)).collect();
        names.extend(starts.into_iter().map(first_name).filter(|name: &String| !name.is_empty()));
    }
    names
}

#[test]
fn the_trusted_modules_import_no_solver_search_or_reduction() {
    let room = room();
    assert!(room.len() > 50);
    for (file, text) in &room {
        let below = file.strip_prefix(root().join("src")).unwrap();
        let depth = below.iter().count() - usize::from(below.ends_with("mod.rs"));
        assert!(!text.contains("#[path") && !text.contains("include!"), "{}", below.display());
        for name in imports(text, depth) {
            let is_allowed = ROOM.contains(&name.as_str()) || EXPORTED.contains(&name.as_str());
            assert!(is_allowed, "{} uses {name}", below.display());
        }
    }
    for name in EXPORTED {
        let declarations = ["struct", "enum", "type"].map(|kind| format!("pub {kind} {name}"));
        let starts =
            room.iter().flat_map(|(_, text)| text.lines()).filter_map(|line| line.split(['<', '{']).next());
        assert!(starts.map(str::trim).any(|start| declarations.iter().any(|it| it == start)), "{name}");
    }
}

#[test]
fn an_import_is_noticed_however_it_is_written() {
    for (text, expected) in [
        ("use crate::solver::Budget;", &["solver"][..]),
        ("use crate::{\n    model::{A, B},\n    search,\n};", &["model", "search"]),
        ("let x = crate::check(a, b);", &["check"]),
        ("use crate::*;", &["*"]),
        ("use super::super::encode::Encoder;", &["encode"]),
        ("varisat::Solver::new()", &["varisat"]),
        ("/// See [`crate::prove`].\nuse super::words;", &[]),
    ] {
        assert_eq!(imports(text, 2), expected);
    }
}

/// Sizes are rounded, so that a small change need not touch the docs.
#[test]
fn the_docs_list_every_trusted_file_and_its_size() {
    let page = fs::read_to_string(root().join("docs/evidence.md")).unwrap();
    let mut unlisted = room();
    for row in page.lines().filter(|line| line.starts_with("| `src/")) {
        let cells = row.split('|').map(str::trim).collect_vec();
        let paths = cells[1].split('`').skip(1).step_by(2).map(|path| root().join(path)).collect_vec();
        assert!(paths.iter().all(|path| path.exists()), "{row}");
        let listed = unlisted.extract_if(.., |(file, _)| paths.iter().any(|path| file.starts_with(path)));
        let lines: usize = listed.map(|(_, text)| text.lines().count()).sum();
        let stated: usize = cells[2].replace(',', "").parse().unwrap();
        assert!(lines.abs_diff(stated) <= stated / 5, "{} has {lines} lines", cells[1]);
    }
    assert_eq!(unlisted.into_iter().map(|(file, _)| file).collect_vec(), [] as [PathBuf; 0]);
}
