//! The suggested steps.

use super::scene::{Scene, Tone, capitalised, nouns};
use crate::render::analyze::cell;
use crate::render::repair::{Text, scope, title};
use crate::render::text::{safe, safe_lines};
use crate::{Analysis, Edit, Outline, Question, Repair, Step, Verdict};
use itertools::Itertools;

#[derive(Default)]
pub(super) struct Advice {
    pub heading: String,
    pub demands: Vec<String>,
    pub obstacles: Vec<String>,
    /// Who takes the steps, and the steps.
    pub operators: Vec<(String, Vec<String>)>,
    /// What becomes of each margin, and whether that is worse.
    pub margins: Vec<(String, bool)>,
    pub notes: String,
    /// How the lines of a cfg fare in `preflight`, and the lines.
    pub cfg: Option<(Tone, String, String)>,
}

impl Advice {
    pub fn new(scene: &Scene) -> Option<Self> {
        let answer = match scene.findings.repair.as_ref()? {
            Ok(answer) => answer,
            Err(cause) => {
                return Some(Advice {
                    heading: format!("None was found: {}", safe(cause)),
                    ..Advice::default()
                });
            }
        };
        let text = Text::new(scene.config, answer);
        let operators = answer.steps.chunk_by(|a, b| a.processes == b.processes).map(|steps| {
            (text.operator(&steps[0]), steps.iter().map(|step| sentence(scene, &text, step)).collect())
        });
        let after = answer.after.as_ref().filter(|_| !answer.steps.is_empty());
        let margins = after.into_iter().flat_map(|after| {
            [Question::Splitting, Question::Blocking].map(|question| margin(answer, after, question))
        });
        let cfg = answer.cfg.as_ref().filter(|_| !answer.steps.is_empty()).map(|cfg| {
            let status = match cfg.preflight {
                Verdict::Holds => "These lines pass the checklist.",
                Verdict::Unknown => {
                    "It was not decided whether these lines pass. Run preflight before you deploy them."
                }
                _ => "These lines do not pass the checklist. Do not deploy them as they are.",
            };
            let status =
                [status.to_owned()].into_iter().chain(cfg.errors.iter().map(|error| safe(error))).join(" ");
            (scene.tone(cfg.preflight), status, safe_lines(cfg.text.as_deref().unwrap_or_default()))
        });
        Some(Advice {
            heading: format!("{}: {}", capitalised(&title(answer).to_lowercase()), scope(answer)),
            demands: answer.demands.iter().map(|demand| text.demand(demand)).collect(),
            obstacles: answer.obstacles.iter().map(|demand| text.demand(demand)).collect(),
            operators: operators.collect(),
            margins: margins.collect(),
            notes: text.notes(),
            cfg,
        })
    }
}

fn margin(answer: &Repair, after: &Analysis, question: Question) -> (String, bool) {
    let [before, after] = [&answer.before, after].map(|analysis| analysis.margin(question));
    let feat = if question == Question::Splitting { "fork" } else { "halt" };
    let unit = capitalised(nouns(answer.fault_model.faults_by)[1]);
    let line = format!("{unit} needed to {feat} it: {} → {}", cell(&before), cell(&after));
    (line, after.range()[1] < before.range()[0])
}

fn sentence(scene: &Scene, text: &Text, step: &Step) -> String {
    let outline = |Outline { threshold, members }: Outline| format!("{threshold} of {members}");
    let place = match step.within.is_empty() {
        true => "the quorum set".to_owned(),
        false => step.within.iter().rev().map(|set| text.members(set)).join(" in "),
    };
    let (from, to) = (outline(step.from), outline(step.to));
    let slice = |ids: &[String]| format!("{{{}}}", ids.iter().map(|id| scene.names.process(id)).join(", "));
    match &step.edit {
        Edit::Raise => format!("Raise {place} from {from} to {to}."),
        Edit::Lower => format!("Lower {place} from {from} to {to}."),
        Edit::Add(member) => format!("Add {} to {place}, making it {to}.", text.member(member)),
        Edit::Drop(member) => format!("Drop {} from {place}, making it {to}.", text.member(member)),
        Edit::AddSlice(ids) => format!("Add the slice {}.", slice(ids)),
        Edit::DropSlice(ids) => format!("Drop the slice {}.", slice(ids)),
        Edit::AddToSlice(id) => format!("Add {} to the slice {place}.", scene.names.process(id)),
        Edit::DropFromSlice(id) => format!("Drop {} from the slice {place}.", scene.names.process(id)),
    }
}
