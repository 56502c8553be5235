//! Files of other systems that people bring by mistake.

use crate::Error;

/// What `bytes` is, and what to bring instead. It is asked only of a file that could not be read.
pub(super) fn recognise(bytes: &[u8]) -> Option<Error> {
    // Dropping zero bytes turns the keys of UTF-16 into plain ones.
    let head: String =
        bytes.iter().take(1 << 18).filter(|&&byte| byte != 0).map(|&byte| char::from(byte)).collect();
    let has = |keys: &[&str]| keys.iter().any(|key| has_key(&head, key));
    let cause = if has(&[
        "DOCUMENTATION",
        "CURRENCIES",
        "PRINCIPALS",
        "ACCOUNTS",
        "SIGNING_KEY",
        "ALIAS",
        "DISPLAY_NAME",
    ]) && !has(&["HOME_DOMAIN", "QUORUM_SET", "NODE_SEED", "NODE_IS_VALIDATOR", "DATABASE"])
    {
        "this is a stellar.toml, which describes an organization and has no quorum set; \
         bring the node's stellar-core.cfg, and the network as Radar's JSON"
    } else if has(&["broadcast_peers", "tx_source_urls", "known_peers"])
        || has(&["quorum_set"]) && has(&["type"]) && has(&["args"])
    {
        "this is a MobileCoin node's network file, which has one node's quorum set; \
         bring the whole network as Stellarbeat JSON, or write it in the native format"
    } else if has(&["blob", "blobs_v2"]) && has(&["manifest"])
        || has(&[
            "validator_list_sites",
            "validator_list_keys",
            "validation_public_key",
            "trusted_validator_keys",
            "node_db",
        ])
        || head.lines().any(|line| line.trim() == "[validators]")
    {
        "this is an XRP Ledger validator list or server file, which does not say whom the others trust; \
         write each server's list in the native format, as `trusts` with a fifth of it as `max_faulty`"
    } else {
        return None;
    };
    Some(Error::Input(cause.to_owned()))
}

/// Whether `key` stands as a key or a table's name, in TOML or JSON, outside a comment.
fn has_key(text: &str, key: &str) -> bool {
    text.lines().filter(|line| !line.trim_start().starts_with('#')).any(|line| {
        line.match_indices(key).any(|(at, _)| {
            let after = line[at + key.len()..].trim_start_matches(['"', ' ', '\t']);
            !line[..at].ends_with(|c: char| c.is_ascii_alphanumeric() || c == '_')
                && after.starts_with(['=', ':', ']'])
        })
    })
}
