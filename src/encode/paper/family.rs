//! The sets that solve a formula, up to swapping twins, and the clauses that move a listing on.

use crate::logic::{Assignment, Count, Formula, Lit};
use crate::model::{Pid, ProcessSet};
use itertools::Itertools;
use std::rc::Rc;

/// Interchangeable blocks of processes, of which a set holds `taken`, each as a whole.
pub(super) struct Part {
    pub blocks: Vec<Vec<Pid>>,
    pub taken: Count,
}

impl Part {
    /// A part whose blocks are single processes.
    pub fn of_twins(class: &[Pid], taken: Count) -> Part {
        Part { blocks: class.iter().map(|&p| vec![p]).collect(), taken }
    }

    fn taken_by(&self, set: &ProcessSet) -> usize {
        self.blocks.iter().filter(|block| set.contains(block[0])).count()
    }
}

pub(crate) struct Family {
    parts: Rc<[Part]>,
    /// The part of each process.
    pub part_of: Vec<usize>,
    /// The number of blocks in the set.
    pub size: Count,
}

impl Family {
    /// `parts` must partition the `processes`.
    pub(super) fn new(formula: &mut Formula, processes: usize, parts: Vec<Part>) -> Self {
        let mut part_of = vec![0; processes];
        for (i, part) in parts.iter().enumerate() {
            part.blocks.iter().flatten().for_each(|&p| part_of[p] = i);
        }
        let size = formula.sum(&parts.iter().map(|part| part.taken).collect_vec());
        Family { parts: parts.into(), part_of, size }
    }

    pub fn decode(&self, formula: &Formula, assignment: &Assignment) -> ProcessSet {
        let blocks =
            self.parts.iter().flat_map(|part| part.blocks.iter().take(formula.value(part.taken, assignment)));
        ProcessSet::new(self.part_of.len(), blocks.flatten().copied())
    }

    /// The number of blocks in `set`.
    pub fn size_of(&self, set: &ProcessSet) -> usize {
        self.parts.iter().map(|part| part.taken_by(set)).sum()
    }

    /// Literals of which one holds unless the solution is a subset of a mirror image of `set`.
    pub fn more_than(&self, formula: &mut Formula, set: &ProcessSet) -> Vec<Lit> {
        self.parts.iter().map(|part| formula.reaches(part.taken, part.taken_by(set) + 1)).collect()
    }

    /// Literals of which one holds unless the solution is a superset of a mirror image of `set`.
    pub fn less_than(&self, formula: &mut Formula, set: &ProcessSet) -> Vec<Lit> {
        self.parts.iter().map(|part| !formula.reaches(part.taken, part.taken_by(set))).collect()
    }

    /// Every set that swapping blocks makes of `set`, itself included, one at a time.
    pub fn mirror_images(&self, set: &ProcessSet) -> impl Iterator<Item = ProcessSet> + use<> {
        let (parts, processes) = (Rc::clone(&self.parts), self.part_of.len());
        let choices = parts.iter().enumerate().map(|(i, part)| (i, part.blocks.len(), part.taken_by(set)));
        let choices = choices.filter(|&(_, _, taken)| taken > 0);
        let choices = choices.map(|(i, all, taken)| std::iter::repeat(i).zip(0..all).combinations(taken));
        choices.collect_vec().into_iter().multi_cartesian_product().map(move |chosen| {
            let members = chosen.into_iter().flatten().flat_map(|(i, block)| &parts[i].blocks[block]);
            ProcessSet::new(processes, members.copied())
        })
    }
}
