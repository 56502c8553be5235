//! Runs the commands that the README and the docs show, and compares their output.

mod common;

use std::path::{Path, PathBuf};

/// Whether `actual` reads as `expected`, in which a line `...` stands for any lines.
fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((&"...", rest)) => (0..=actual.len()).any(|skip| matches(rest, &actual[skip..])),
        Some((line, rest)) => {
            actual.first().is_some_and(|first| first.trim_end() == *line) && matches(rest, &actual[1..])
        }
    }
}

fn copy(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy(&entry.path(), &to.join(entry.file_name()));
        } else {
            std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files =
        ["docs", "encodings"].into_iter().flat_map(|folder| std::fs::read_dir(root.join(folder)).unwrap());
    let files = files.map(|entry| entry.unwrap().path()).chain([root.join("README.md")]);
    files.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

#[test]
fn the_commands_in_the_docs_print_what_the_docs_show() {
    let (mut ran, mut wrong) = (0, Vec::new());
    for page in pages() {
        let scratch = tempfile::tempdir().unwrap();
        copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("benchmarks"), &scratch.path().join("benchmarks"));
        let text = std::fs::read_to_string(&page).unwrap().replace("\r\n", "\n");
        let blocks = text.split("```console").skip(1).map(|block| block.split("```").next().unwrap());
        for session in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let lines: Vec<&str> = session.trim_end().lines().collect();
            let words = shlex::split(lines[0]).unwrap();
            assert_eq!(words[0], "leaguecheck", "{}", page.display());
            let output = common::command().args(&words[1..]).current_dir(scratch.path()).output().unwrap();
            let printed = String::from_utf8(output.stdout).unwrap();
            if !matches(&lines[1..], &printed.trim_end().lines().collect::<Vec<_>>())
                || !matches!(output.status.code(), Some(0 | 1))
            {
                wrong.push(format!(
                    "{}\n$ {}\n{printed}{}",
                    page.display(),
                    lines[0],
                    String::from_utf8_lossy(&output.stderr)
                ));
            }
            ran += 1;
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(ran >= 10, "only {ran} commands were found");
}

#[test]
fn links_between_pages_lead_somewhere() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(page.parent().unwrap().join(target).exists(), "{}: {target}", page.display());
        }
    }
}
