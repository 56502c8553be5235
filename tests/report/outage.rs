//! The page's outages, clicked in a browser, against `cascade --from`.

use super::common::run_with_input;
use super::{MARKUP, NETWORK, in_browser, report};
use fastrand::Rng;
use itertools::Itertools;
use serde_json::{Value, json};

/// Clicks the buttons with the given labels, tab by tab, and reads the rounds off the page.
const TRY: &str = "
    const all = (selector, root = d) => [...root.querySelectorAll(selector)];
    const expand = () => { for (let more; (more = d.querySelector('#outage .more'));) more.click(); };
    const click = (selector, label) => all(selector).find((button) => button.textContent === label).click();
    const rounds = () => (expand(), all('#rounds li').map((round) => all('.names span', round).map((name) => name.textContent).sort()));
    const attempt = (clicks) => {
        click('button', 'Start all again');
        for (const [tab, selector, label] of clicks) { click('#groupings button', tab); expand(); click(selector, label); }
        return rounds();
    };";

struct Node {
    id: String,
    /// Its organization, its country and its ISP.
    groups: [String; 3],
}

/// A few organizations that trust each other, and followers who lean on earlier nodes, so that rounds pile up.
fn network(rng: &mut Rng) -> (Vec<Node>, String) {
    let node = |i: usize| Node {
        id: format!("{i:02} {}", ["plain", MARKUP, "__proto__", "${x}`\\", "é名"][i % 5]),
        groups: [
            format!("o{}.example", i / 3),
            format!("C{}", rng.usize(..5)),
            format!("{} {MARKUP}", rng.usize(..6)),
        ],
    };
    let nodes = (0..36).map(node).collect_vec();
    let records = nodes.iter().enumerate().map(|(i, Node { id, groups })| {
        let pool = if i < 9 { &nodes[..9] } else { &nodes[i - 7..i] };
        let mut listed = pool.iter().map(|node| node.id.as_str()).collect_vec();
        rng.shuffle(&mut listed);
        let inner = json!({"threshold": rng.usize(1..=2), "validators": [listed[0], listed[1], "unknown"]});
        let threshold = if i == 20 { 5 } else { rng.usize(2..=3) };
        let set = json!({"threshold": threshold, "validators": listed[2..5], "innerQuorumSets": [inner]});
        json!({"publicKey": id, "name": id, "homeDomain": groups[0], "geoData": {"countryCode": groups[1]},
            "isp": groups[2], "quorumSet": if i == 15 { Value::Null } else { set }})
    });
    let text = Value::from_iter(records).to_string();
    (nodes, text)
}

fn cascade(network: &str, from: &[&str]) -> Vec<Vec<String>> {
    let outcome = run_with_input(&["cascade", "-", "--json", "--from", &from.join(",")], network.as_bytes());
    serde_json::from_value(outcome.json()["rounds"].take()).unwrap()
}

#[test]
fn the_rounds_are_those_of_cascade() {
    for seed in 0..3 {
        let rng = &mut Rng::with_seed(seed);
        let (nodes, text) = network(rng);
        // The page leaves out those who have no quorum to lose.
        let hopeless = cascade(&text, &[]).concat();
        let running = nodes.iter().filter(|node| !hopeless.contains(&node.id)).collect_vec();
        let (mut attempts, mut expected) = (Vec::new(), Vec::new());
        for _ in 0..20 {
            let (mut clicks, mut stopped) = (Vec::new(), Vec::new());
            for _ in 0..rng.usize(1..=4) {
                let (node, by) = (running[rng.usize(..running.len())], rng.usize(..3));
                let tab = ["Organizations", "Countries", "ISPs"][by];
                let is_whole = rng.bool();
                let members =
                    running.iter().filter(|n| n.id == node.id || is_whole && n.groups[by] == node.groups[by]);
                let members = members.map(|member| member.id.as_str()).collect_vec();
                clicks.push(if is_whole {
                    [tab, ".whole", &node.groups[by]]
                } else {
                    [tab, ".node", &node.id]
                });
                // A click on what has stopped starts it again.
                let was_off = members.iter().all(|id| stopped.contains(id));
                stopped.retain(|id| !members.contains(id));
                stopped.extend(members.into_iter().filter(|_| !was_off));
            }
            let mut rounds = cascade(&text, &stopped);
            rounds.iter_mut().for_each(|round| round.retain(|id| !hopeless.contains(id)));
            rounds.truncate(rounds.iter().rposition(|round| !round.is_empty()).map_or(0, |last| last + 1));
            attempts.push(clicks);
            expected.push(rounds);
        }
        assert!(expected.iter().any(|rounds| rounds.len() >= 4), "seed {seed} has no long cascade");
        let script =
            format!("{TRY} return {}.map(attempt);", json!(attempts).to_string().replace('<', "\\u003c"));
        if let Some(result) = in_browser(&report(&["-"], &text), &script, false) {
            assert_eq!(result, json!(expected), "seed {seed}");
        }
    }
}

#[test]
fn one_click_loads_a_blocking_set_and_every_control_is_a_button() {
    let script = "
        const status = () => d.querySelector('#status').innerText.replace(/\\s+/g, ' '), seen = [status()];
        for (const button of d.querySelectorAll('#smallest, #restart, [data-outage]')) { button.click(); seen.push(status()); }
        const clickable = [...d.querySelectorAll('#outage *')].filter((part) => part.onclick);
        return [seen, clickable.length, clickable.every((part) => part.tagName === 'BUTTON' && part.tabIndex === 0)];";
    // Everybody needs three of four organizations, and two of three in each. Two must go, at two nodes each.
    let calm = "Nobody has stopped 0 stopped, 0 without a quorum, 13 with one";
    let [by_node, by_organization] =
        [4, 6].map(|n| format!("The network is halted {n} stopped, {} without a quorum, 0 with one", 13 - n));
    if let Some(result) = in_browser(&report(&[NETWORK], ""), script, false) {
        // Three presets, three tabs, four organizations and thirteen nodes.
        assert_eq!(result, json!([[calm, by_node, by_organization, by_node, calm], 23, true]));
    }
}
