//! Display names for organizations that have none.

use crate::model::Builder;
use itertools::Itertools;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The most frequent of `words`, and of those the first in the alphabet.
pub(in crate::formats) fn commonest<'a>(words: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    words.into_iter().counts().into_iter().min_by_key(|&(word, n)| (Reverse(n), word)).map(|(word, _)| word)
}

/// Radar's ids are hashes, so an organization without a name takes its members' home domain.
pub(in crate::formats) fn name_after_domains(builder: &mut Builder) {
    let mut domains: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for process in &builder.processes {
        if let Some(id) = &process.organization {
            domains.entry(id).or_default().extend(process.home_domain.as_deref());
        }
    }
    builder.organization_names.retain(|id, _| domains.contains_key(id.as_str()));
    for (&id, domains) in &domains {
        let is_hash = id.len() >= 16 && id.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b'-');
        let says_little = is_hash || !id.contains(char::is_alphabetic);
        if let Some(domain) = commonest(domains.iter().copied()).filter(|&domain| says_little && domain != id)
        {
            builder.organization_names.entry(id.to_owned()).or_insert_with(|| domain.to_owned());
        }
    }
    // Nodes that have only the home domain are a group apart from the organization named after it.
    let shadowed = builder.organization_names.values().filter(|name| domains.contains_key(name.as_str()));
    for id in shadowed.cloned().collect_vec() {
        let name = format!("{id} (by home domain)");
        builder.organization_names.entry(id).or_insert(name);
    }
}
