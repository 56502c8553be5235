//! Reads files into configurations.

use crate::model::{Assumptions, Builder, Configuration};
use crate::{Error, Result};

/// What the library exports from here.
pub(crate) mod api {}

/// Reads the `fail_prone`, `max_faulty` and `slices` forms of the native format.
pub(crate) fn parse(text: &str) -> Result<Configuration> {
    let file: toml::Table = text.parse().map_err(|e: toml::de::Error| Error::Input(e.to_string()))?;
    let mut b = Builder::default();
    let list = |v: &toml::Value| v.as_array().cloned().unwrap_or_default();
    let names = |b: &mut Builder, v: &toml::Value| -> Result<Vec<usize>> {
        list(v).iter().map(|n| b.process(n.as_str().unwrap_or_default()).map_err(Error::Input)).collect()
    };
    let tables = file.get("process").and_then(|t| t.as_table()).cloned().unwrap_or_default();
    file.get("processes").map(|v| names(&mut b, v)).transpose()?;
    tables.keys().try_for_each(|id| b.process(id).map(drop).map_err(Error::Input))?;
    b.league = file.get("league").map(|v| names(&mut b, v)).transpose()?;
    let all: Vec<usize> = (0..b.processes.len()).collect();
    for &p in &all {
        let Some(table) = tables.get(&b.processes[p].id).or(file.get("default")) else { continue };
        let gate = if let Some(f) = table.get("max_faulty").and_then(|f| f.as_integer()) {
            b.gate(all.len().saturating_sub(f as usize), all.clone(), vec![])
        } else {
            let mut slices = Vec::new();
            for set in table.get("slices").or(table.get("fail_prone")).map(list).unwrap_or_default() {
                let set = names(&mut b, &set)?;
                let slice: Vec<usize> = all
                    .iter()
                    .copied()
                    .filter(|q| set.contains(q) == table.get("slices").is_some())
                    .collect();
                slices.push(b.gate(slice.len(), slice, vec![]));
            }
            b.gate(1, vec![], slices)
        };
        b.processes[p].assumptions = Some(Assumptions { gate, in_own_slices: false });
    }
    Ok(b.finish())
}
