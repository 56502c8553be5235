//! Two quorums that share no correct node.

use super::scene::{Scene, nouns};
use crate::render::text::{counted, minimality};
use crate::{Finding, Verdict};
use itertools::Itertools;

/// More members of one part than this are only counted.
const CHIPS: usize = 300;

/// The fork that the page shows.
pub(super) struct Fork<'a> {
    heading: &'static str,
    caption: String,
    pub faulty: &'a [String],
    roots: &'a [String; 2],
    pub quorums: &'a [Vec<String>; 2],
}

impl<'a> Fork<'a> {
    /// Disjoint quorums, or else the counterexample, or else the smallest split.
    pub fn new(scene: &Scene<'a>) -> Option<Self> {
        let (network, check) = (&scene.findings.margins.network, scene.findings.check.as_ref());
        let takes = |size: usize, at_least: Option<usize>| match size {
            0 => "This happens with nobody faulty.".to_owned(),
            _ if scene.options.faults.faulty.is_some() && at_least.is_none() => String::new(),
            n => format!(
                "This takes {}, {}.",
                counted(n, nouns(scene.findings.margins.by)),
                minimality(at_least)
            ),
        };
        if let Some(split) = &network.counterexample {
            let (roots, quorums) = (&split.roots, &split.quorums);
            return Some(Fork { heading: "The split", caption: takes(0, None), faulty: &[], roots, quorums });
        }
        if let Some(c) = check.and_then(|check| check.consistency.counterexample.as_ref()) {
            let caption = takes(c.faults.size(), c.faults.at_least);
            let (faulty, roots, quorums) = (&c.faults.faulty, &c.roots, &c.quorums);
            return Some(Fork { heading: "The counterexample", caption, faulty, roots, quorums });
        }
        let Finding::Found(found) = &network.splitting_set else { return None };
        let mut caption = takes(found.set.size, found.set.at_least);
        if check.is_some_and(|check| check.consistency.status == Verdict::Holds) {
            caption += " It is no counterexample to the league, whose verdict does not cover it.";
        }
        let (faulty, roots, quorums) = (&found.set.members, &found.split.roots, &found.split.quorums);
        Some(Fork { heading: "The smallest fork", caption, faulty, roots, quorums })
            .filter(|_| !scene.with_quorum.is_empty())
    }
}

pub(super) struct Overlap {
    pub heading: &'static str,
    pub caption: String,
    pub roots: [String; 2],
    /// The members of only the first quorum, of both, and of only the second.
    pub parts: [Part; 3],
    /// Faulty processes that are not in both quorums.
    pub other_faulty: Option<String>,
}

pub(super) struct Part {
    /// A name, and whether it is faulty.
    pub chips: Vec<(String, bool)>,
    pub omitted: usize,
}

impl Overlap {
    pub fn new(scene: &Scene) -> Option<Self> {
        let Fork { heading, caption, faulty, roots, quorums } = Fork::new(scene)?;
        let has = |list: &[String], id: &String| list.binary_search(id).is_ok();
        let part = |from: usize, shared: bool| {
            let members = quorums[from].iter().filter(|id| has(&quorums[1 - from], id) == shared);
            let chips = members.map(|id| (scene.names.process(id), has(faulty, id)));
            let chips = chips.sorted_by_cached_key(|(name, _)| name.to_lowercase());
            Part { omitted: chips.len().saturating_sub(CHIPS), chips: chips.take(CHIPS).collect() }
        };
        let others =
            faulty.iter().filter(|id| !quorums.iter().all(|quorum| has(quorum, id))).cloned().collect_vec();
        Some(Overlap {
            heading,
            caption,
            roots: roots.each_ref().map(|id| scene.names.process(id)),
            parts: [part(0, false), part(0, true), part(1, false)],
            other_faulty: (!others.is_empty()).then(|| scene.names.list(&others)),
        })
    }
}
