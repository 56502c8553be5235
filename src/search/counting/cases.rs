//! The sizes that the parts can have.

use super::board::{Board, Case, Limit};
use super::unit::{FIRST, NEITHER, PARTS, SECOND, SHARED, SPENT};

/// The parts that have a price come first, since few of their sizes fit a cost.
const ORDER: [usize; PARTS] = [SPENT, SHARED, NEITHER, FIRST, SECOND];

/// Every way to share `items` among the parts that leaves no condition of `board` negative.
/// `start` has the numbers of the case that are not sizes.
pub(super) fn cases(board: &Board, start: Case, items: i32, work: &mut u64) -> Vec<Case> {
    let mut found = Vec::new();
    extend(&board.conditions, start, &ORDER, items, &mut found, work);
    found
}

fn extend(
    conditions: &[Limit],
    mut case: Case,
    open: &[usize],
    left: i32,
    found: &mut Vec<Case>,
    work: &mut u64,
) {
    let Some((&part, later)) = open.split_first() else { return found.push(case) };
    *work += 8 * conditions.len() as u64;
    let (mut fewest, mut most) = (if later.is_empty() { left } else { 0 }, left);
    for condition in conditions {
        // At best, all that this part leaves goes where it helps the condition most.
        let best = later.iter().map(|&other| condition.per[other]).max().unwrap_or(0);
        let (at_zero, step) = (condition.at(&case) + best * left, condition.per[part] - best);
        match step.signum() {
            1 => fewest = fewest.max(-at_zero.div_euclid(step)),
            -1 => most = most.min(at_zero.div_euclid(-step)),
            _ if at_zero < 0 => return,
            _ => {}
        }
    }
    for size in fewest..=most {
        case[part] = size;
        extend(conditions, case, later, left - size, found, work);
    }
}
