//! Whether a restart makes anything worse for the other nodes.

use super::answer::{Checked, Checkpoint, Level, Notice};
use super::scene::{Scene, Sheet, figure, margin_name};
use crate::analysis::diff::is_trust_changed;
use crate::analysis::network::own::{equals, margins};
use crate::error::unless_stopped;
use crate::formats::display::Names;
use crate::model::{Configuration, ProcessSet, SplitQuery};
use crate::search::parallel::in_halves;
use crate::search::{Problem, Search};
use crate::{Finding, GroupBy, Margin, Question, Result};
use itertools::Itertools;

const FAILED: &str = "others would be worse off";

/// Whose margins are compared.
enum Party {
    TopTier,
    Everybody,
    /// The faults that they all tolerate, and that fork them.
    League,
    /// Nodes whose own margins are equal, before and after.
    Own(Vec<usize>),
}

struct Movement<'a> {
    party: &'a Party,
    question: Question,
    by: Option<GroupBy>,
    margins: [Finding<Margin>; 2],
}

pub(super) fn check(scene: &Scene, tier: Option<&ProcessSet>) -> Result<(Checked, Vec<Notice>)> {
    let (mut sheet, node) = (Sheet::new(Checkpoint::Network), scene.after.set([scene.node]));
    if !scene.after.is_listed_by_others(scene.node) {
        return Ok(sheet.close(["no running node lists it, so nothing changes for the others", FAILED]));
    }
    let votes =
        |config: &Configuration, votes: bool| if votes { config.clone() } else { config.with_stopped(&node) };
    // A node that comes back is compared with its running self, since an outage flatters the splitting margin.
    let sides = [
        votes(&scene.before, scene.was_validating || scene.laid.is_validator),
        votes(&scene.after, scene.laid.is_validator),
    ];
    if !is_trust_changed(&sides[0], &sides[1]) {
        return Ok(sheet.close(["its quorum set and its vote stay as they are", FAILED]));
    }
    let (line, lead, remedy) = if scene.was_validating && !scene.laid.is_validator {
        let line = scene.laid.validator_at.map(|at| scene.overlay.lines.line(at));
        (
            line,
            "others list the node, but it no longer votes, so ",
            "set NODE_IS_VALIDATOR=true, or have them drop it first",
        )
    } else {
        (
            scene.line_of_set(),
            "",
            "keep the old quorum set, or agree on the change with those who list the node",
        )
    };
    let names = Names::new(&scene.after);
    let [others, left] = sides.each_ref().map(|config| &config.survivors(&config.nobody()) - &node);
    if !others.is_subset(&left) {
        let stranded = names.list(&scene.after.ids(&(&others - &left)));
        sheet.note(Level::Error, line, &format!("{lead}these lose their quorum: {stranded}"), remedy);
    }
    let Some(tier) = tier.map(|tier| if tier.is_disjoint(&others) { others.clone() } else { tier & &others })
    else {
        sheet.undecided("the top tier");
        return Ok(sheet.close(["", FAILED]));
    };

    let parties = scene.groupings().into_iter().flat_map(|by| {
        let [old, new] = sides
            .each_ref()
            .map(|config| equals(&scene.problem(config, by, &others), &tier, &(&others & &left)));
        let class_of = new
            .iter()
            .enumerate()
            .flat_map(|(c, class)| class.iter().map(move |&p| (p, c)))
            .collect::<std::collections::HashMap<_, _>>();
        let own = old.into_iter().flat_map(move |class| {
            class.into_iter().into_group_map_by(|p| class_of[p]).into_values().sorted()
        });
        [Party::TopTier, Party::Everybody, Party::League]
            .into_iter()
            .chain(own.map(Party::Own))
            .map(move |party| (by, party))
    });
    let parties = parties.collect_vec();
    let movements = in_halves(&parties.iter().collect_vec(), |&(by, party)| {
        let [before, after] =
            sides.each_ref().map(|config| measure(&scene.problem(config, *by, &others), &tier, party));
        let pairs =
            [Question::Splitting, Question::Blocking].into_iter().zip(before?.into_iter().zip(after?));
        Ok(pairs
            .map(|(question, (before, after))| Movement {
                party,
                question,
                by: *by,
                margins: [before, after],
            })
            .collect_vec())
    })?;
    let movements = movements.into_iter().flatten().collect_vec();
    let ranges =
        |movement: &Movement| movement.margins.each_ref().map(|margin| margin.map(|set| set).range());
    let falls = movements.iter().filter(|m| matches!(ranges(m), [[was, _], [_, is]] if is < was));
    // The same fall is told once, of the widest party that has it.
    let same = |m: &&Movement| (m.question == Question::Blocking, m.by.is_some(), ranges(m));
    for (_, alike) in falls.into_group_map_by(same).into_iter().sorted_by_key(|(key, _)| *key) {
        let Movement { party, question, by, margins: [before, after] } = alike[0];
        let name = margin_name(*question, *by);
        let whose = match party {
            Party::TopTier => format!("the top tier's {name}"),
            Party::Everybody => format!("the network's {name}"),
            Party::League => format!("the {name} under faults that all the others tolerate"),
            Party::Own(_) => {
                let own =
                    alike.iter().flat_map(|m| if let Party::Own(class) = m.party { &class[..] } else { &[] });
                format!("the own {name} of {}", names.list(&scene.after.ids(&scene.after.set(own.copied()))))
            }
        };
        sheet.note(
            Level::Error,
            line,
            &format!("{lead}{whose} falls from {} to {}", figure(before), figure(after)),
            remedy,
        );
    }
    if movements.iter().any(|m| matches!(ranges(m), [[was_least, was_most], [least, most]] if most >= was_least && least < was_most)) {
        sheet.undecided("a margin of the others");
    }
    Ok(sheet.close(["no margin of the others falls, by validator or by organization", FAILED]))
}

/// The splitting and the blocking margin of `party`. The problem's candidate is all the others.
fn measure(problem: &Problem, tier: &ProcessSet, party: &Party) -> Result<Vec<Finding<Margin>>> {
    let answer = match party {
        Party::TopTier => margins(problem, tier, None)?,
        Party::Everybody => margins(problem, &problem.league, None)?,
        Party::Own(class) => margins(problem, tier, Some(class[0]))?,
        Party::League => {
            let query = SplitQuery::inconsistency(&problem.league);
            let found =
                unless_stopped(problem.split_search(&query).and_then(|mut s| s.smallest(&problem.budget)))?;
            let found = found.map_or(Finding::Unknown, |best| best.map_or(Finding::None, Finding::Found));
            let checked = found.try_map(|best| {
                Ok(Margin::new(problem, &problem.tidy_split(&query, &best.witness)?.faulty, &best))
            });
            return Ok(vec![checked?]);
        }
    };
    Ok([Question::Splitting, Question::Blocking]
        .map(|name| answer.margin(name).map(|&set| set.clone()))
        .to_vec())
}
