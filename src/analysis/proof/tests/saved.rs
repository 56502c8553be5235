//! Saved answers of `check`, honest and edited, against enumeration.

use super::super::verify_bytes;
use crate::testing::{Case, Oracle, cases, seeded};
use crate::{Requirements, Verdict, VerifiedClaim, check};
use proptest::prelude::*;
use serde_json::{Value, json};
use std::path::Path;

fn claim(case: &Case, saved: &Value) -> Option<VerifiedClaim> {
    let (config, bytes) = (case.system.configuration(), saved.to_string().into_bytes());
    verify_bytes(&config, Path::new("saved"), &bytes, &Requirements::default()).unwrap().claim
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn an_untolerated_set_passes_exactly_when_it_is_one(case in cases(6), faulty: u32) {
        let answer = check(&case.system.configuration(), &case.options()).unwrap();
        if answer.verdict != Verdict::Violated {
            return Ok(());
        }
        let mut saved = json!(answer);
        let unchecked = claim(&case, &saved).unwrap().not_verified;
        prop_assert!(!unchecked.iter().any(|it| it.contains("what it says")), "{unchecked:?}");

        let oracle = Oracle::new(&case);
        let faulty = faulty & oracle.all;
        let stranded = oracle.league & !faulty & !oracle.survivors(faulty);
        saved["untolerated"] = json!({"faulty": Oracle::ids(faulty), "minimum": false, "unsatisfied": Oracle::ids(stranded)});
        let is_one = stranded != 0 && !case.by_organization && oracle.admissible().any(|set| set == faulty);
        prop_assert_eq!(claim(&case, &saved).is_some(), is_one);
    }
}
