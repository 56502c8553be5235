//! The one check to run before a node is restarted with a stellar-core.cfg.

mod answer;
mod live;
mod others;
mod own;
mod scene;

pub(crate) use scene::figure;

/// What the library exports from here.
pub(crate) mod api {
    pub use super::answer::{Checked, Checkpoint, Level, MarginChange, Notice, Preflight, PreflightOptions};
    pub use super::preflight;
}

use crate::error::unless_stopped;
use crate::formats::cfg::{CORE_VERSION, Gravity, Overlay};
use crate::formats::{self, display::Names};
use crate::{Configuration, Options, Result, Verdict};
use api::{Checked, Checkpoint, Level, Notice, Preflight, PreflightOptions};
use itertools::Itertools;
use scene::{Scene, Sheet};

/// Checks that stellar-core starts with `cfg`, that the node then has a live quorum and good margins,
/// and that nothing gets worse for the rest of `network`.
///
/// Both fault models are always used, so the candidate and the faults of `options` play no part.
///
/// # Errors
///
/// If `cfg` is no stellar-core.cfg at all, the node is nobody, or the solver cannot be run. What is
/// wrong within a cfg is a finding.
pub fn preflight(
    network: &Configuration,
    cfg: impl AsRef<[u8]>,
    asked: &PreflightOptions,
    options: &Options,
) -> Result<Preflight> {
    let overlay = formats::overlay(network, cfg.as_ref(), asked.node.as_deref())?;
    let (mut sheets, mut margins) = (vec![starts(&overlay)], Vec::new());
    if let Some(laid) = &overlay.laid {
        let scene = Scene::new(network, &overlay, laid, options)?;
        // The tier is fixed beforehand, or a node that trusts only itself would be its own yardstick.
        let halted = scene.before.survivors(&scene.before.nobody()).is_empty();
        let yardstick = if halted { &scene.after } else { &scene.before };
        let tier = unless_stopped(scene.problem(yardstick, None, &yardstick.nobody()).top_tier())?.ok();
        sheets.push(live::check(network, &scene));
        sheets.push(match &tier {
            Some(tier) => {
                margins = own::measure(&scene, tier)?;
                own::check(&scene, asked, &margins)
            }
            None => {
                let mut sheet = Sheet::new(Checkpoint::Own);
                sheet.undecided("the top tier");
                sheet.close([""; 2])
            }
        });
        let (checked, mut notices) = others::check(&scene, tier.as_ref())?;
        notices.extend(unidentified(network, &scene, asked));
        sheets.push((checked, notices));
    } else {
        let summary = "not checked, as the file yields no quorum set";
        let skipped =
            |check| (Checked { check, status: Verdict::Vacuous, summary: summary.to_owned() }, Vec::new());
        sheets.extend([Checkpoint::Live, Checkpoint::Own, Checkpoint::Network].map(skipped));
    }
    let (checks, findings): (Vec<Checked>, Vec<Vec<Notice>>) = sheets.into_iter().unzip();
    Ok(Preflight {
        verdict: Verdict::of_all(
            checks.iter().map(|check| check.status).filter(|&status| status != Verdict::Vacuous),
        ),
        node: overlay.laid.map(|laid| laid.node),
        checks,
        findings: findings.concat(),
        margins,
    })
}

fn starts(overlay: &Overlay) -> (Checked, Vec<Notice>) {
    let mut sheet = Sheet::new(Checkpoint::Starts);
    for flaw in overlay.flaws.iter().sorted_by_key(|flaw| (flaw.gravity > Gravity::Refused, flaw.at)) {
        let level = if flaw.gravity <= Gravity::Refused { Level::Error } else { Level::Warning };
        sheet.note(level, Some(overlay.lines.line(flaw.at)), &flaw.cause, &flaw.remedy);
        if flaw.gravity == Gravity::Undecided {
            sheet.mark(Verdict::Unknown);
        }
    }
    sheet.close([
        &format!("it meets the quorum rules of stellar-core {CORE_VERSION}"),
        "stellar-core would refuse to start",
    ])
}

/// A warning if the node was not found in the network, as nothing could then be compared.
fn unidentified(network: &Configuration, scene: &Scene, asked: &PreflightOptions) -> Vec<Notice> {
    let mut sheet = Sheet::new(Checkpoint::Network);
    if network.pid(&scene.laid.node).is_none() {
        let config = &scene.after;
        let domain = config.processes[scene.node].home_domain.as_ref();
        let may_be_it = |p: usize| {
            let process = &config.processes[p];
            p != scene.node
                && domain.is_some()
                && process.home_domain.as_ref() == domain
                && !scene.laid.keys_at.contains_key(&process.id)
        };
        let remedy = match config.ids(&config.set_where(may_be_it)) {
            ids if ids.is_empty() || asked.node.is_some() => {
                "if it is in the network already, name it with --as".to_owned()
            }
            ids => format!("if it is {}, say so with --as", Names::new(config).each(&ids)),
        };
        sheet.note(
            Level::Warning,
            None,
            "the node is taken to be new, so nothing was compared with an earlier state",
            &remedy,
        );
    }
    sheet.notices
}
