//! Times the model checker against the explicit search. `benchmarks/explicit.md` has the command.

use super::{BROADCAST, Job, Question, violated};
use crate::protocol::explicit::{Grain, classic};
use std::time::Instant;

#[test]
#[ignore = "a benchmark; run it in a release build"]
fn ratio_to_explicit_search() {
    let register = Job::Register { writes: 2, reads: 2 };
    let rows = [(BROADCAST, 4, 1), (BROADCAST, 5, 1), (register, 4, 1), (register, 5, 1)];
    println!(
        "| protocol | processes | faults | states | explicit | symbolic | ratio |\n|---|---|---|---|---|---|---|"
    );
    for (job, n, faults) in rows {
        let (case, question) = (classic(n, faults), Question::corrected(job));
        let started = Instant::now();
        let answer = question.symbolic(&case.system.configuration(), &case.options());
        let symbolic = started.elapsed().as_secs_f64();
        let started = Instant::now();
        let (expected, states) = question.explicit(&case, Grain::Rule);
        let explicit = started.elapsed().as_secs_f64();
        assert_eq!(violated(&answer), expected);
        let (protocol, ratio) = (answer.protocol, explicit / symbolic);
        println!(
            "| {protocol:?} | {n} | {faults} | {states} | {explicit:.1} s | {symbolic:.3} s | {ratio:.0} |"
        );
    }
}
