//! The answer of `repair`.

use super::Names;
use super::text::{counted, fault_model, headline, painted, processes, row, unit_nouns};
use crate::formats::display::{safe, safe_lines};
use crate::{
    Analysis, Configuration, Demand, Edit, Finding, GroupBy, LeastMargin, Margin, Outline, Question,
};
use crate::{QuorumSet, Repair, RepairedCfg, SetMember, Step, Verdict};
use itertools::Itertools;

pub(crate) fn title(answer: &Repair) -> &'static str {
    match answer.verdict {
        Verdict::Holds if answer.steps.is_empty() => "NO REPAIR NEEDED",
        Verdict::Holds => "REPAIR FOUND",
        Verdict::Unknown => "UNKNOWN",
        _ => "NO REPAIR EXISTS",
    }
}

/// The words after the title.
pub(super) fn scope(answer: &Repair) -> String {
    let (n, floor) = (answer.steps.len(), answer.at_least.unwrap_or(0));
    match answer.verdict {
        Verdict::Holds if n == 0 => "the goal is met".to_owned(),
        Verdict::Holds if answer.minimum => format!("{}, the fewest possible", steps(n)),
        Verdict::Holds => format!("{}, the fewest found; it takes at least {floor}", steps(n)),
        Verdict::Unknown if floor > 0 => format!("no repair was found; it takes at least {}", steps(floor)),
        Verdict::Unknown => "it is not known whether a repair is needed".to_owned(),
        _ => "no list of the allowed steps reaches the goal".to_owned(),
    }
}

fn steps(n: usize) -> String {
    counted(n, ["step", "steps"])
}

/// Rows of which only the first has the label.
fn rows(label: &str, values: impl Iterator<Item = String>) -> String {
    values.enumerate().map(|(i, value)| row(if i == 0 { label } else { "" }, &value)).collect()
}

pub(super) struct Text<'a> {
    config: &'a Configuration,
    names: Names<'a>,
    answer: &'a Repair,
}

pub(crate) fn text(config: &Configuration, answer: &Repair) -> String {
    let this = Text::new(config, answer);
    let is_guard = |demand: &&Demand| matches!(demand, Demand::Quorums | Demand::SingleFailures { .. });
    let goal = rows("goal", answer.demands.iter().filter(|d| !is_guard(d)).map(|d| this.demand(d)))
        + &rows("guard", answer.demands.iter().filter(is_guard).map(|d| this.demand(d)));
    let obstacles = rows("in the way", answer.obstacles.iter().map(|demand| this.demand(demand)));
    let margins =
        this.margin("splitting set", Analysis::splitting) + &this.margin("blocking set", Analysis::blocking);
    let cfg = answer
        .cfg
        .as_ref()
        .filter(|cfg| !answer.steps.is_empty() || cfg.preflight != Verdict::Holds)
        .map(preflight)
        .unwrap_or_default();
    let sections = [goal, obstacles, this.steps(), margins, this.notes(), cfg];
    headline(answer.verdict, title(answer), &scope(answer))
        + &sections.iter().filter(|text| !text.is_empty()).join("\n")
}

fn preflight(cfg: &RepairedCfg) -> String {
    let status = match cfg.preflight {
        Verdict::Holds => painted(Verdict::Holds, "the lines below pass"),
        Verdict::Unknown => painted(Verdict::Unknown, "not decided; run it before you deploy"),
        _ => painted(Verdict::Violated, "DOES NOT PASS; do not deploy this quorum set"),
    };
    rows("preflight", [status].into_iter().chain(cfg.errors.iter().map(|error| safe(error))))
}

/// The lines of a cfg that follow [`text`]. They must not be wrapped.
pub(crate) fn cfg(answer: &Repair) -> String {
    let lines = answer.cfg.as_ref().and_then(|cfg| cfg.text.as_ref()).filter(|_| !answer.steps.is_empty());
    lines.map(|lines| format!("\n{}", safe_lines(lines))).unwrap_or_default()
}

impl<'a> Text<'a> {
    pub fn new(config: &'a Configuration, answer: &'a Repair) -> Self {
        Text { config, names: Names::new(config), answer }
    }

    pub fn demand(&self, demand: &Demand) -> String {
        let Repair { league, fault_model: model, .. } = self.answer;
        match demand {
            Demand::Quorums => "every member that has a quorum keeps one".to_owned(),
            Demand::SingleFailures { faults_by } => {
                format!("the failure of any one {} is still tolerated", unit_nouns(*faults_by)[0])
            }
            Demand::Starts => "stellar-core starts with the quorum set".to_owned(),
            Demand::Others => "nothing gets worse for the other nodes".to_owned(),
            Demand::Margin(least) => self.least_margin(least),
            Demand::League => {
                format!("a league of {}, {}", processes(league.len()), fault_model(&self.names, model))
            }
        }
    }

    fn least_margin(&self, least: &LeastMargin) -> String {
        let whom = match &self.answer.process {
            Some(id) => self.names.process(id),
            None if self.answer.before.league.is_some() => "the candidate".to_owned(),
            None => "the network".to_owned(),
        };
        let feat = if least.question == Question::Splitting { "splitting" } else { "blocking" };
        let nouns = unit_nouns(least.faults_by);
        let live = if least.only_validating { ", with stopped nodes counted as failed" } else { "" };
        match least.at_least > self.config.len() {
            true => format!("{feat} {whom} is beyond any set of {}{live}", nouns[1]),
            false => format!("{feat} {whom} takes at least {}{live}", counted(least.at_least, nouns)),
        }
    }

    fn steps(&self) -> String {
        let mut text = String::new();
        for rule in self.answer.steps.chunk_by(|a, b| a.processes == b.processes) {
            text += &row("operator", &self.operator(&rule[0]));
            text.extend(rule.chunk_by(|a, b| a.within == b.within).map(|steps| self.set_steps(steps)));
        }
        text
    }

    /// Who takes a step.
    pub fn operator(&self, Step { operator, processes, .. }: &Step) -> String {
        let organization = self.names.group(Some(GroupBy::Organization), operator);
        match &processes[..] {
            [alone] => self.names.process(alone),
            all if all.len() == self.size_of(operator) => {
                format!("{organization}, on its {} processes", all.len())
            }
            some => format!("{organization}, on {}", self.names.list(some)),
        }
    }

    fn size_of(&self, organization: &str) -> usize {
        self.config.processes.iter().filter(|p| p.organization.as_deref() == Some(organization)).count()
    }

    /// The steps that one operator takes in one set.
    fn set_steps(&self, steps: &[Step]) -> String {
        let outline = |Outline { threshold, members }: Outline| format!("{threshold} of {members}");
        let (first, last) = (&steps[0], &steps[steps.len() - 1]);
        let change = format!("{} -> {}", outline(first.from), outline(last.to));
        let heading = match (&first.edit, first.within.last()) {
            (Edit::AddSlice(_) | Edit::DropSlice(_), _) => {
                row("  slices", &format!("{} -> {}", first.from.members, last.to.members))
            }
            (Edit::AddToSlice(_) | Edit::DropFromSlice(_), Some(slice)) => {
                row("  slice", &self.members(slice))
            }
            (_, Some(_)) => {
                let place = first.within.iter().rev().map(|set| self.members(set)).join(" in ");
                row("  inner set", &format!("{change}   {place}"))
            }
            (_, None) => row("  quorum set", &change),
        };
        let slice =
            |ids: &[String]| format!("{{{}}}", ids.iter().map(|id| self.names.process(id)).join(", "));
        let line = |step: &Step| match &step.edit {
            Edit::Raise | Edit::Lower => None,
            Edit::Add(member) => Some(row("    adds", &self.member(member))),
            Edit::Drop(member) => Some(row("    drops", &self.member(member))),
            Edit::AddSlice(ids) => Some(row("    adds", &slice(ids))),
            Edit::DropSlice(ids) => Some(row("    drops", &slice(ids))),
            Edit::AddToSlice(id) => Some(row("    adds", &self.names.process(id))),
            Edit::DropFromSlice(id) => Some(row("    drops", &self.names.process(id))),
        };
        heading + &steps.iter().filter_map(line).join("")
    }

    pub fn member(&self, member: &SetMember) -> String {
        match member {
            SetMember::Process(id) => self.names.process(id),
            SetMember::Set(set) => format!("{} of {}", set.threshold, self.members(set)),
        }
    }

    pub fn members(&self, set: &QuorumSet) -> String {
        const SHOWN: usize = 12;
        let more = (set.members.len() > SHOWN).then(|| format!("... {} more", set.members.len() - SHOWN));
        let members = set.members.iter().map(|member| self.member(member)).sorted();
        format!("{{{}}}", members.take(SHOWN).chain(more).join(", "))
    }

    fn margin(&self, label: &str, of: fn(&Analysis) -> Finding<&Margin>) -> String {
        let size = |margin: &Finding<&Margin>| match (margin.found(), margin.range()) {
            (None, [0, _]) => "unknown".to_owned(),
            (None, _) => "none".to_owned(),
            (Some(_), [least, most]) => {
                let open = if least < most { format!("{least} to ") } else { String::new() };
                open + &counted(most, unit_nouns(self.answer.fault_model.faults_by))
            }
        };
        let before = of(&self.answer.before);
        let Some(after) = self.answer.after.as_ref().filter(|_| !self.answer.steps.is_empty()).map(of) else {
            return row(label, &size(&before));
        };
        let is_lower = after.range()[1] < before.range()[0];
        let mark =
            if is_lower { format!("   {}", painted(Verdict::Violated, "WORSE")) } else { String::new() };
        row(label, &format!("{} -> {}{mark}", size(&before), size(&after)))
    }

    pub fn notes(&self) -> String {
        let answer = self.answer;
        let is_unproved = answer.verdict == Verdict::Holds && !answer.minimum;
        let notes = [
            (answer.obstacles.len() > 1).then(|| "No steps meet those demands together.".to_owned()),
            (answer.best_other_margin == Some(false) && !is_unproved)
                .then(|| "An equally short repair may leave the other margin higher.".to_owned()),
            (answer.cfg.is_some() && answer.steps.is_empty()).then(|| {
                "This speaks of the quorum set alone; preflight checks the rest of a cfg.".to_owned()
            }),
            answer.stopped.map(|stop| format!("The search is not complete: {stop}.")),
            (is_unproved && answer.stopped.is_none()).then(|| {
                "A shorter repair may exist; --thorough looks for one until the time is up.".to_owned()
            }),
        ];
        notes.into_iter().flatten().map(|note| note + "\n").collect()
    }
}
