//! Links the C++ library into the binary where that is safe. Loading it takes longer than checking
//! a small network does. Programs that use the library are not affected.

use std::env::{var, var_os};
use std::path::PathBuf;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=CXX");
    let is_native_gnu =
        var("TARGET").is_ok_and(|t| t.ends_with("-linux-gnu") && var("HOST").is_ok_and(|h| h == t));
    if is_native_gnu && var_os("CARGO_FEATURE_CADICAL").is_some() && var_os("CXX").is_none() {
        // Without the archive, the shared library is used as usual.
        if let Some(folder) = folder_with_only_the_archive() {
            println!("cargo::rustc-link-arg-bins=-L{}", folder.display());
        }
    }
}

/// The linker prefers a shared library only to an archive in the same folder.
fn folder_with_only_the_archive() -> Option<PathBuf> {
    const ARCHIVE: &str = "libstdc++.a";
    let answer = Command::new("c++").arg(format!("-print-file-name={ARCHIVE}")).output().ok()?;
    let folder = PathBuf::from(var_os("OUT_DIR")?);
    let contents = std::fs::read(String::from_utf8(answer.stdout).ok()?.trim()).ok()?;
    std::fs::write(folder.join(ARCHIVE), contents).ok()?;
    Some(folder)
}
