//! The node's own margins, against those that it had and those of the top tier.

use super::answer::{Checked, Checkpoint, Level, MarginChange, Notice, PreflightOptions};
use super::scene::{Scene, Sheet, figure, margin_name};
use crate::analysis::network::own::margins;
use crate::formats::display::Names;
use crate::model::ProcessSet;
use crate::search::parallel::in_halves;
use crate::{Analysis, Finding, Margin, Question, Result};

pub(super) fn measure(scene: &Scene, tier: &ProcessSet) -> Result<Vec<MarginChange>> {
    // Nobody can count on a node that does not vote, and that weakens those on whom it leans.
    let heard = |config, votes: bool| match votes || !scene.after.is_listed_by_others(scene.node) {
        true => crate::Configuration::clone(config),
        false => config.with_silent(scene.node),
    };
    let (before, after) = (
        heard(&scene.before, scene.was_validating || scene.laid.is_validator),
        heard(&scene.after, scene.laid.is_validator),
    );
    let had_rule = before.assumptions(scene.node).is_some();
    let changes = in_halves(&scene.groupings(), |&by| {
        let of = |config, process| margins(&scene.problem(config, by, tier), tier, process);
        let was = had_rule.then(|| of(&before, Some(scene.node))).transpose()?.unwrap_or_default();
        let (is, top) = (of(&after, Some(scene.node))?, of(&before, None)?);
        Ok([Question::Splitting, Question::Blocking].map(|name| {
            let [before, after, top_tier] =
                [&was, &is, &top].map(|answer| answer.margin(name).map(|&set| set.clone()));
            // The splitting margin of a node that has halted means nothing.
            let shown = |margin, answer: &Analysis| {
                let is_halted = answer.blocking().range()[1] == 0;
                if name == Question::Splitting && is_halted { Finding::NotAsked } else { margin }
            };
            MarginChange {
                name,
                faults_by: by,
                before: shown(before, &was),
                after: shown(after, &is),
                top_tier,
            }
        }))
    })?;
    Ok(changes.concat())
}

pub(super) fn check(
    scene: &Scene,
    asked: &PreflightOptions,
    changes: &[MarginChange],
) -> (Checked, Vec<Notice>) {
    let mut sheet = Sheet::new(Checkpoint::Own);
    for change in changes.iter().filter(|change| change.after != Finding::NotAsked) {
        let floor = if change.name == Question::Splitting { asked.min_splitting } else { asked.min_blocking };
        judge(scene, change, floor, &remedy(asked), &mut sheet);
    }
    sheet.close(["its margins meet the floors", "the node would be too easy to fork or halt"])
}

fn remedy(asked: &PreflightOptions) -> String {
    let name = asked.node.as_deref().map(|name| shlex::try_quote(name).unwrap_or_default());
    let node = name.map_or("--for self".to_owned(), |name| format!("--as {name} --for {name}"));
    let floors = [("splitting", asked.min_splitting), ("blocking", asked.min_blocking)];
    let floors: String =
        floors.iter().filter_map(|(name, n)| Some(format!(" --min-{name} {}", (*n)?))).collect();
    format!("`leaguecheck repair NETWORK --with CFG {node}{floors}` suggests a quorum set")
}

fn judge(scene: &Scene, change: &MarginChange, floor: Option<usize>, remedy: &str, sheet: &mut Sheet) {
    let range = |margin: &Finding<Margin>| margin.map(|set| set).range();
    let ([least, most], [tier_least, tier_most]) = (range(&change.after), range(&change.top_tier));
    let [was_least, was_most] =
        if change.before == Finding::NotAsked { [0, 0] } else { range(&change.before) };
    let name = format!("the node's {}", margin_name(change.name, change.faults_by));
    let (now, tier) = (figure(&change.after), figure(&change.top_tier));
    let required = floor.filter(|_| change.faults_by.is_none());
    let is_by_default = floor.is_none();
    let must_resist_one = is_by_default && change.faults_by.is_none();

    let fall = format!("{name} falls from {} to {now}", figure(&change.before));
    let finding = match required {
        Some(floor) if most < floor => {
            Some((Level::Error, format!("{name} is {now}, but {floor} is required")))
        }
        _ if most < was_least => Some((if is_by_default { Level::Error } else { Level::Warning }, fall)),
        _ if must_resist_one && most <= 1 && tier_least > most => {
            Some((Level::Error, format!("{name} is {now}, where the top tier's is {tier}")))
        }
        _ if is_by_default && most < tier_least => {
            Some((Level::Warning, format!("{name} is {now}, below the top tier's {tier}")))
        }
        _ => None,
    };
    if let Some((level, cause)) = &finding {
        sheet.note(*level, scene.line_of_set(), &(cause.clone() + &example(scene, change)), remedy);
    }
    let is_settled = least >= required.unwrap_or(0)
        && (!is_by_default || least >= was_most)
        && (!must_resist_one || least > 1 || least >= tier_most);
    if !is_settled && !matches!(finding, Some((Level::Error, _))) {
        sheet.undecided(&name);
    }
}

fn example(scene: &Scene, change: &MarginChange) -> String {
    let (names, is_split) = (Names::new(&scene.after), change.name == Question::Splitting);
    let Some(set) = change.after.found() else { return String::new() };
    let who = set
        .groups
        .as_ref()
        .map_or_else(|| names.list(&set.members), |groups| names.groups(change.faults_by, groups));
    match (set.size, is_split) {
        (0, true) => ": it can fork from the top tier with nobody faulty".to_owned(),
        (0, false) => ": it is halted with nobody faulty".to_owned(),
        (1, true) => format!(": one liar ({who}) can fork it"),
        (1, false) => format!(": one failure ({who}) halts it"),
        (_, true) => format!(": lies by {who} can fork it"),
        (_, false) => format!(": the failure of {who} halts it"),
    }
}
