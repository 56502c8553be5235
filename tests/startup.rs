//! Each rule by which stellar-core refuses a cfg, with a file that breaks it and one that just meets it.
//! The expectations are read from its source, at the version that `docs/preflight.md` names.

use leaguecheck::{Checkpoint, Level, Options, Preflight, PreflightOptions, Verdict, preflight, read};
use stellar_strkey::ed25519::PublicKey;

/// Keys ascend with `n`, as stellar-core orders them. The node is number 0.
fn key(n: usize) -> String {
    let mut bytes = [7; 32];
    bytes[..8].copy_from_slice(&(n as u64).to_be_bytes());
    format!("{}", PublicKey(bytes))
}

fn gate(cfg: impl AsRef<[u8]>) -> Preflight {
    let network = read(format!(r#"[{{"publicKey": "{}"}}]"#, key(0))).unwrap().configuration;
    let mut asked = PreflightOptions::default();
    asked.node = Some(key(0));
    preflight(&network, cfg, &asked, &Options::default()).unwrap()
}

fn starts(cfg: impl AsRef<[u8]>, level: Level) -> Vec<String> {
    let findings = gate(cfg).findings.into_iter();
    findings.filter(|f| f.check == Checkpoint::Starts && f.level == level).map(|f| f.message).collect()
}

#[track_caller]
fn rule(words: &str, breaks: impl AsRef<[u8]>, meets: impl AsRef<[u8]>) {
    let errors = starts(breaks, Level::Error);
    assert!(errors.iter().any(|error| error.contains(words)), "no {words:?} in {errors:?}");
    assert_eq!(starts(meets, Level::Error), [""; 0], "beside {words:?}");
}

/// A rule that yields to `UNSAFE_QUORUM`.
#[track_caller]
fn unsafe_rule(words: &str, breaks: &str, meets: &str) {
    rule(words, breaks, meets);
    rule(words, format!("UNSAFE_QUORUM=false\n{breaks}"), format!("UNSAFE_QUORUM=true\n{breaks}"));
}

fn table(name: &str, percent: usize, members: impl IntoIterator<Item = usize>) -> String {
    let keys: Vec<String> = members.into_iter().map(key).collect();
    format!("[QUORUM_SET{name}]\nTHRESHOLD_PERCENT={percent}\nVALIDATORS={keys:?}\n")
}

/// Three of four, with `head` before it.
fn manual(head: &str) -> String {
    format!("{head}\n{}", table("", 67, 1..5))
}

fn validator(n: usize, domain: &str, extra: &str) -> String {
    format!("[[VALIDATORS]]\nNAME='v{n}'\nPUBLIC_KEY='{}'\nHOME_DOMAIN='{domain}'\n{extra}\n", key(n))
}

fn domain(name: &str, quality: &str, members: impl IntoIterator<Item = usize>) -> String {
    let validators: String = members.into_iter().map(|n| validator(n, name, "HISTORY='get'")).collect();
    format!("[[HOME_DOMAINS]]\nHOME_DOMAIN='{name}'\nQUALITY='{quality}'\n{validators}")
}

#[test]
fn thresholds() {
    unsafe_rule("more than two thirds", &table("", 66, 1..7), &table("", 67, 1..7));
    let inner = |percent| manual("") + &table(".a", percent, 5..9);
    unsafe_rule("more than half", &inner(50), &inner(51));
    rule(
        "from 1 to 100",
        table("", 101, 1..5),
        "FAILURE_SAFETY=0\nUNSAFE_QUORUM=true\n".to_owned() + &table("", 100, 1..5),
    );
    rule("from 1 to 100", table("", 0, 1..5), "UNSAFE_QUORUM=true\n".to_owned() + &table("", 1, 1..5));
    // One home domain needs only a majority, but the same set written by hand does not.
    unsafe_rule("more than two thirds", &table("", 60, 1..6), &domain("a", "HIGH", 1..6));
}

#[test]
fn failure_safety() {
    rule("FAILURE_SAFETY=2", manual("FAILURE_SAFETY=2\nUNSAFE_QUORUM=true"), manual("FAILURE_SAFETY=1"));
    rule("below -1", manual("FAILURE_SAFETY=-2"), manual("FAILURE_SAFETY=-1"));
    unsafe_rule("0 needs UNSAFE_QUORUM", &manual("FAILURE_SAFETY=0"), &manual(""));
    rule("calculated as 1", table("", 76, 1..5), table("", 75, 1..5));
    let three = domain("a", "HIGH", 1..4) + &domain("b", "HIGH", 4..7) + &domain("c", "HIGH", 7..10);
    unsafe_rule("calculated as 0", &three, &format!("FAILURE_SAFETY=1\n{three}"));
}

#[test]
fn shape() {
    let nested = |levels: usize| {
        (1..levels).fold(manual(""), |cfg, n| cfg + &table(&".a".repeat(n), 67, 4 * n + 1..4 * n + 5))
    };
    rule("more than 5 levels", nested(6), nested(5));
    rule(
        "1001 validators",
        table("", 67, 1..1002),
        "FAILURE_SAFETY=1\n".to_owned() + &table("", 67, 1..1001),
    );
    rule("twice", manual("") + &table(".a", 67, 4..8), manual("") + &table(".a", 67, 5..9));
    rule("no members", manual("") + "[QUORUM_SET.a]", manual(""));
    rule("neither", "HTTP_PORT=1", manual("HTTP_PORT=1"));
    rule("move it before the first table", manual("") + "UNSAFE_QUORUM=true", manual("UNSAFE_QUORUM=true"));
}

#[test]
fn a_manual_set_beside_validators() {
    let automatic = domain("a", "HIGH", 1..5);
    unsafe_rule(
        "a different set",
        &(automatic.clone() + &table("", 67, 2..6)),
        &(automatic.clone() + &manual("")),
    );
    unsafe_rule(
        "another order",
        &(automatic.clone() + &table("", 67, [2, 1, 3, 4])),
        &(automatic + &manual("")),
    );
    let orders = [("a", 1..4), ("b", 4..7), ("c", 7..10), ("d", 10..13)];
    let both =
        orders.map(|(name, keys)| domain(name, "HIGH", keys.clone()) + &table(&format!(".{name}"), 66, keys));
    assert_eq!(gate(both.concat()).checks[0].status, Verdict::Unknown);
}

#[test]
fn qualities_and_archives() {
    let three = |quality, extra| domain("a", quality, 1..3) + &validator(3, "a", extra);
    for quality in ["HIGH", "CRITICAL"] {
        rule("no HISTORY", three(quality, "HISTORY=''"), three("MEDIUM", ""));
        let with_two = |second| {
            domain("a", "HIGH", 1..4)
                + &domain("b", "HIGH", 4..7)
                + &domain("c", "HIGH", 7..10)
                + &domain("d", second, 10..12)
        };
        rule("at least 3", with_two(quality), with_two("MEDIUM"));
    }
    unsafe_rule(
        "no HISTORY archive",
        &(domain("a", "LOW", 1..2) + &validator(2, "a", "") + &validator(3, "a", "")),
        &three("LOW", ""),
    );
    rule("so has its home domain", three("LOW", "QUALITY='LOW'"), three("LOW", ""));
    rule("must be CRITICAL", three("low", ""), three("LOW", ""));
    rule("no QUALITY", three("LOW", "") + &validator(4, "b", ""), three("LOW", "") + &validator(4, "a", ""));
    rule(
        "duplicate home domain",
        three("LOW", "") + &domain("a", "LOW", 0..0),
        three("LOW", "") + &domain("b", "LOW", 0..0),
    );
    rule("unknown key", three("LOW", "HOST='x'"), three("LOW", "ADDRESS='x'"));
    rule("names both", three("LOW", "[HISTORY.v1]\nget='x'"), three("LOW", "[HISTORY.v3]\nget='x'"));
    rule("unknown key", manual("[HISTORY.a]\ngot='x'"), manual("[HISTORY.a]\nget='x'"));
    // Two qualities of one domain are noticed only if sorting puts them side by side.
    let rated = |n, domain, quality| validator(n, domain, &format!("QUALITY='{quality}'\nHISTORY='get'"));
    let split = |low| {
        (1..).zip(["a", "b", "c"]).map(|(n, name)| rated(n, name, "MEDIUM")).collect::<String>()
            + &rated(4, low, "LOW")
    };
    rule("two different qualities", split("c"), split("a"));
}

#[test]
fn the_node_itself() {
    let node = |domain_of_node: &str, rest: &str| {
        format!("NODE_IS_VALIDATOR=true\nNODE_HOME_DOMAIN='{domain_of_node}'\n{rest}")
    };
    let pair = domain("a", "HIGH", 1..3);
    rule("NODE_HOME_DOMAIN is not set", node("", &pair), node("", &manual("")));
    rule("no QUALITY for NODE_HOME_DOMAIN", node("b", &pair), node("a", &pair));
    rule("remove the space", node("a ", &pair), node("a", &pair));
    rule("the node itself", node("a", &domain("a", "HIGH", 0..3)), domain("a", "HIGH", 0..3));
    rule("is LOW", node("a", &domain("a", "LOW", 1..3)), node("a", &domain("a", "MEDIUM", 1..3)));
    for option in [
        "INVARIANT_EXTRA_CHECKS=true",
        "ENABLE_SOROBAN_DIAGNOSTIC_EVENTS=true",
        "METADATA_OUTPUT_STREAM='x'",
        "HTTP_QUERY_PORT=1",
    ] {
        rule("a validator may not", node("", &manual(option)), manual(option));
    }
}

#[test]
fn keys_and_names() {
    let names = |list: &[String]| manual(&format!("NODE_NAMES={list:?}"));
    let named = |n, name| format!("{} {name}", key(n));
    rule("checksum", manual("").replace(&key(1), &key(1).replacen("AAAA", "AAAB", 1)), manual(""));
    rule("56 characters", names(&[key(9)[1..].to_owned()]), names(&[key(9)]));
    rule("another key", names(&[named(8, "x"), named(9, "x")]), names(&[named(8, "x"), named(9, "y")]));
    rule("has a name already", names(&[named(8, "x"), named(8, "y")]), names(&[named(8, "x"), key(8)]));
    let seeded = |cfg: String| format!("NODE_SEED='REDACTED me'\n{cfg}");
    rule("own key is named here", seeded(names(&[named(0, "x")])), names(&[named(0, "x")]));
    rule("the node itself, in NODE_SEED", seeded(names(&[named(9, "me")])), seeded(names(&[named(9, "x")])));
    let peers = |key_name: &str| {
        manual(&format!("{key_name}=[{:?}]", named(1, "peer")))
            .replace(&format!("\"{}\"", key(1)), "\"$peer\"")
    };
    rule("no key has the name", peers("KNOWN_PEERS"), peers("PREFERRED_PEER_KEYS"));
    rule("no key has the name", manual("SURVEYOR_KEYS=['$x']"), peers("SURVEYOR_KEYS"));
    let inline = |head| manual(head).replace(&key(1), &named(1, "x"));
    rule("before it is defined", inline("PREFERRED_PEER_KEYS=['$x']"), inline(""));
}

#[test]
fn seeds() {
    // The seed whose bytes are 0 to 31.
    let seed = "SAAACAQDAQCQMBYIBEFAWDANBYHRAEISCMKBKFQXDAMRUGY4DUPB6NKI";
    let with = |seed: &str| manual(&format!("NODE_SEED='{seed} self'"));
    rule("checksum", with(&seed.replace("AQD", "AQE")), with(seed));
    rule("public key", with(&key(0)), with(&format!("S{}", "X".repeat(55))));
    rule("$name", with("$other"), with("<redacted>"));
    assert!(!format!("{:?}", gate(with(&seed.replace("AQD", "AQE")))).contains("CQMBYI"));
    for key in ["NODE_SEED", "DATABASE"] {
        let on = |network| {
            manual(&format!("{key}='$FILE:/none'\nNETWORK_PASSPHRASE='{network} ; September 2015'"))
        };
        rule("public network", on("Public Global Stellar Network"), on("Test SDF Network"));
    }
}

#[test]
fn options() {
    rule("did you mean HTTP_PORT", manual("HTTP_PROT=1"), manual("FROM_THE_FUTURE=1"));
    rule("did you mean HTTP_PORT", manual("http_port=1"), manual("HTTP_PORT=1"));
    assert!(starts(manual("FROM_THE_FUTURE=1"), Level::Warning)[0].contains("does not know"));
    rule("true or false", manual("UNSAFE_QUORUM='true'"), manual("FLOOD_OP_RATE_PER_LEDGER=1"));
    rule("a whole number", manual("FAILURE_SAFETY=1.0"), manual("FLOOD_OP_RATE_PER_LEDGER=1.5e0"));
}

#[test]
fn syntax() {
    for (breaks, meets) in [
        ("HTTP_PORT=0o17", "HTTP_PORT=0x1F"),
        ("HTTP_PORT=011", "HTTP_PORT=1_1"),
        ("HTTP_PORT=1\nHTTP_PORT=2", "HTTP_PORT = +1 # 2"),
        ("COMMANDS=['a', 1]", "COMMANDS=[ # b\n'a',\n]"),
        ("COMMANDS=['a' 'b']", "COMMANDS=['a'}"),
        ("DATABASE=\"\\e\"", "DATABASE=\"\\u00e9\\\\\u{1}\""),
        ("DATABASE='a\nb'", "DATABASE='''a\nb'''"),
        ("HISTORY={a={get='x'},\n}", "HISTORY={a={get='x'},}"),
        ("[HISTORY.a b]", "[HISTORY.a&é]"),
        ("[HISTORY.a]\nget='x'\n[HISTORY.a]", "[HISTORY.a]\nget='x'\n[HISTORY]\n[HISTORY]"),
    ] {
        rule("TOML", manual(breaks), manual(meets));
    }
    let reopened = |first: &str| format!("[QUORUM_SET]\n{first}\n[QUORUM_SET]\n");
    let members = format!("VALIDATORS={:?}", [1, 2, 3, 4].map(key));
    rule(
        "defined twice",
        reopened("THRESHOLD_PERCENT=67") + &members,
        reopened(&members) + "THRESHOLD_PERCENT=67",
    );
    let utf16: Vec<u8> = manual("").encode_utf16().flat_map(u16::to_le_bytes).collect();
    rule("UTF-16", utf16, [b"# \xff\xfe\n", manual("").as_bytes()].concat());
    rule("carriage return", manual("").replace('\n', "\r"), manual("").replace('\n', "\r\n"));
    rule("end-of-file mark", manual("") + "\u{1a}", manual("") + "#\u{1a}");
}

#[test]
fn every_flaw_is_reported() {
    let cfg = "HTTP_PROT=1\n".to_owned()
        + &domain("a", "HGH", 1..4)
        + &validator(4, "b", "HOST='x'").replace(&key(4), "G4");
    assert_eq!(starts(cfg, Level::Error).len(), 4);
}
