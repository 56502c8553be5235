use super::{Process, Rule};
use crate::testing::{System, Tree, seeded, systems};
use crate::{Configuration, read};
use proptest::prelude::*;

fn holds(tree: &Tree, set: usize) -> bool {
    let held = tree.processes.iter().filter(|&&p| set >> p & 1 == 1).count();
    held + tree.inner.iter().filter(|inner| holds(inner, set)).count() >= tree.threshold
}

fn meets(rule: &Rule, set: usize) -> bool {
    let held = rule.processes().iter().filter(|id| set >> id[1..].parse::<usize>().unwrap() & 1 == 1).count();
    held + rule.inner().iter().filter(|inner| meets(inner, set)).count() >= rule.threshold()
}

fn error<T: std::fmt::Debug>(result: crate::Result<T>) -> String {
    result.unwrap_err().to_string()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_rules_that_are_shown_have_the_slices_that_were_given(system in systems(7)) {
        let System { rules, .. } = &system;
        for (p, process) in system.configuration().processes().iter().enumerate() {
            prop_assert_eq!(process.rule.is_some(), rules[p].is_some());
            let (Some(rule), Some((tree, own))) = (&process.rule, &rules[p]) else { continue };
            for set in 0..1 << rules.len() {
                let is_in = set >> p & 1 == 1;
                prop_assert_eq!(meets(rule, set) && (is_in || !process.in_own_slices), holds(tree, set) && (is_in || !own));
            }
        }
    }

    #[test]
    fn a_configuration_is_rebuilt_from_its_processes_in_any_order(system in systems(9)) {
        let config = system.configuration();
        prop_assert_eq!(&Configuration::new(config.processes().into_iter().rev()).unwrap(), &config);
        prop_assert_eq!(&config.with_processes(config.processes()).unwrap(), &config);
    }
}

#[test]
fn a_derived_configuration_keeps_the_rest_and_leaves_the_first_alone() {
    let text = |last: usize| {
        format!(
            "processes = ['a', 'b', 'c']\nleague = ['a', 'b']\ndefault.max_faulty = 1\n[process.c]\nmax_faulty = {last}"
        )
    };
    let config = read(text(1)).unwrap().configuration;
    let changed = config.with_processes([Process::new("c", Rule::of(3, ["a", "b", "c"]).unwrap())]).unwrap();
    assert_eq!(changed, read(text(0)).unwrap().configuration);
    assert_eq!(changed.league().unwrap(), ["a", "b"]);
    assert_eq!(config.process("c").unwrap().rule.unwrap().threshold(), 2);
}

#[test]
fn organizations_list_their_members() {
    let member = |id: &str, organization: Option<&str>| Process {
        organization: organization.map(str::to_owned),
        ..Process::new(id, None)
    };
    let processes =
        [member("d", Some("x")), member("b", Some("y")), member("a", Some("x")), member("c", None)];
    let found = Configuration::new(processes).unwrap().organizations();
    let found: Vec<_> = found.iter().map(|o| format!("{} {}", o.id, o.members.join(""))).collect();
    assert_eq!(found, ["x ad", "y b"]);
}

#[test]
fn what_a_file_could_not_say_is_refused_with_its_cause() {
    let alone = |id: &str| Process::new(id, Rule::of(1, ["alpha"]).unwrap());
    assert!(error(Configuration::new([])).contains("at least one process"));
    assert!(error(Configuration::new([alone("alpha"), alone("alpha")])).contains("given twice"));
    assert!(error(Configuration::new([alone("")])).contains("is empty"));
    assert!(error(Configuration::new([alone("alpah")])).contains("which is no process"));
    assert!(error(Rule::of(3, ["a", "b"])).contains("only 2 members"));
    assert!(error(Rule::of(1, ["a", "a"])).contains("listed twice"));
    let nested =
        |levels| (1..levels).try_fold(Rule::of(1, ["a"])?, |rule, _| Rule::new(1, Vec::new(), vec![rule]));
    assert!(nested(32).is_ok());
    assert!(error(nested(33)).contains("32 levels"));
}
