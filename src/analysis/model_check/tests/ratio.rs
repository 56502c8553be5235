//! Times the model checker against the explicit search. `benchmarks/explicit.md` has the command.

use super::{BROADCAST, Job, Question, VOTING, violated};
use crate::protocol::explicit::{Grain, classic};
use std::time::Instant;

/// Each further process costs the explicit search well over ten times as much, so after a size that
/// took this long, the next would not finish in about a minute.
const LAST_SIZE_SECONDS: f64 = 4.0;

#[test]
#[ignore = "a benchmark; run it in a release build"]
fn ratio_to_explicit_search() {
    println!("| Protocol | Processes | Faults | States | Explicit | Symbolic | Ratio |");
    println!("|---|---|---|---|---|---|---|");
    for job in [BROADCAST, VOTING, Job::Register { writes: 2, reads: 2 }] {
        for n in 3.. {
            let faults = (n - 1) / 3;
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
                "| {protocol:?} | {n} | {faults} | {states} | {explicit:.3} s | {symbolic:.3} s | {ratio:.0} |"
            );
            if explicit > LAST_SIZE_SECONDS {
                break;
            }
        }
    }
}
