//! Writes the inequalities that every witness meets. `encodings/counting.md` argues each kind.

use super::board::{Board, COST, Case, Class, FEWEST_PAID, Form, Lead, Limit, MOST_PAID, Sum};
use super::goal::{Goal, SURVIVORS, VIEWS};
use super::layout::{Layout, Link, Rule};
use super::unit::{FIRST, NEITHER, PARTS, SECOND, SHARED, SPENT, State, Unit, mask};
use itertools::Itertools;

/// A weight for each part.
type Weights = [i32; PARTS];

/// The parts that each view does not meet. The survivors may miss more, which is only a lost chance.
const OUTSIDE: [Weights; VIEWS] =
    [weights(&[SECOND, NEITHER]), weights(&[FIRST, NEITHER]), weights(&[SPENT])];
const NO_WEIGHTS: Weights = [0; PARTS];
/// Bounds the rows that tie the cost to the sizes.
const MOST_TARIFFS: usize = 4;

const fn weights(parts: &[usize]) -> Weights {
    let (mut weights, mut i) = ([0; PARTS], 0);
    while i < parts.len() {
        weights[parts[i]] = 1;
        i += 1;
    }
    weights
}

fn dot(a: &Weights, b: &Weights) -> i32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// `base`, less the sizes of the parts by `weights`.
fn less(base: i32, weights: &Weights) -> Limit {
    Limit { base, per: std::array::from_fn(|i| weights.get(i).map_or(0, |weight| -weight)) }
}

struct Writer<'a> {
    goal: &'a Goal<'a>,
    layout: &'a Layout,
    /// For each unit and state, its framed items in each part.
    parts: Vec<Vec<Weights>>,
    framed: Vec<usize>,
    board: Board,
}

pub(super) fn board(goal: &Goal, layout: &Layout) -> Board {
    let units = &layout.units;
    let mut writer = Writer {
        goal,
        layout,
        parts: units.iter().map(|unit| unit.states.iter().map(|state| unit.parts(state)).collect()).collect(),
        framed: units.iter().positions(|unit| unit.framed != 0).collect(),
        board: Board::with_domains(units.iter().map(|unit| unit.states_where(|_| true)).collect()),
    };
    for &unit in &writer.framed {
        let parts = &writer.parts[unit];
        let class = |one: &Weights| Class {
            states: mask(parts.iter().map(|p| p == one)),
            is_wasteful: one[NEITHER] > 0,
            facts: Vec::new(),
        };
        writer.board.classes.push((unit, parts.iter().unique().map(class).collect()));
    }
    writer.question();
    (0..goal.roots.len()).for_each(|side| writer.spare_outside_roots(side));
    writer.sizes();
    writer.costs();
    goal.views().into_iter().for_each(|view| writer.omissions(view));
    if goal.tolerance.is_some() {
        writer.joint_omissions();
    }
    writer.board.finish()
}

impl Writer<'_> {
    /// The sum of `value` over the given units, less the sizes of the parts by `weights`.
    fn form(
        &mut self,
        units: impl IntoIterator<Item = usize>,
        weights: &Weights,
        value: impl Fn(usize, &State) -> i32,
    ) -> Form {
        let (mut form, mut values) = (Form::default(), Vec::new());
        for u in units {
            let states = self.layout.units[u].states.iter().zip(&self.parts[u]);
            values.clear();
            values.extend(states.map(|(state, parts)| value(u, state) - dot(weights, parts)));
            self.board.add(&mut form, u, &values);
        }
        form
    }

    /// The items of `rule` that are unmet, summed over `views`, less the sizes of the parts by `weights`.
    fn losses(&mut self, rule: &Rule, views: &[usize], weights: &Weights) -> Form {
        let mut items: Vec<&[usize]> = vec![&[]; self.layout.units.len()];
        rule.listed.iter().for_each(|(u, listed)| items[*u] = listed);
        let framed = self.framed.iter().copied().filter(|_| *weights != NO_WEIGHTS);
        let units = rule.listed.iter().map(|listed| listed.0).merge(framed).dedup().collect_vec();
        self.form(units, weights, |u, state| {
            let unmet = |&view: &usize| items[u].iter().filter(|&&i| state.met[view] >> i & 1 == 0).count();
            views.iter().map(unmet).sum::<usize>() as i32
        })
    }

    /// The facts by which some unit owes `rule` in all of `views`.
    fn guards(&mut self, rule: &Rule, views: &[usize]) -> Vec<u32> {
        let owing = rule.owners.iter().map(|&(u, i)| {
            (u, self.layout.units[u].states_where(|state| views.iter().all(|&v| state.owes[v] >> i & 1 == 1)))
        });
        owing.filter(|&(_, states)| states != 0).map(|(u, states)| self.board.fact(u, states)).collect()
    }

    /// The rules, the roots and the links. These rows alone say what a witness is.
    fn question(&mut self) {
        let Layout { units, rules, links, .. } = self.layout;
        for (view, rule) in self.goal.views().into_iter().cartesian_product(rules) {
            let guards = self.guards(rule, &[view]);
            if !guards.is_empty() {
                let losses = self.losses(rule, &[view], &NO_WEIGHTS);
                self.board.require(losses, less(rule.spare, &NO_WEIGHTS), guards, !self.layout.is_wide(rule));
            }
        }
        for side in 0..self.goal.roots.len() {
            let rooted = self.form(0..units.len(), &NO_WEIGHTS, |_, state| -i32::from(state.roots[side]));
            self.board.require(rooted, less(-1, &NO_WEIGHTS), Vec::new(), false);
            let rooting = units.iter().map(|unit| unit.states_where(|state| state.roots[side])).enumerate();
            let facts = rooting
                .filter(|&(_, states)| states != 0)
                .map(|(u, states)| self.board.fact(u, states))
                .collect();
            self.board.roots.push(facts);
        }
        for &Link { switch, process: (unit, i), is_group } in links {
            // Each is the weight of the switch, the weight of the process being paid for, and the limit.
            let rows: &[[i32; 3]] = if is_group { &[[1, -1, 0], [-1, 1, 0]] } else { &[[1, 1, 1]] };
            for &[on, paid, limit] in rows {
                let mut form = self.form([unit], &NO_WEIGHTS, |_, state| paid * (state.paid >> i & 1) as i32);
                self.board.add(&mut form, switch, &[0, on]);
                self.board.require(form, less(limit, &NO_WEIGHTS), Vec::new(), false);
            }
        }
        self.board.groups =
            links.iter().filter(|link| link.is_group).map(|link| link.switch).unique().collect();
        self.compare(1, &NO_WEIGHTS, COST, |state| state.cost);
        self.board.plain_rows = 0..self.board.rows.len();
    }

    /// A quorum needs a root from outside only if none of its members is one.
    fn spare_outside_roots(&mut self, side: usize) {
        let units = &self.layout.units;
        let rooting = |u: usize| units[u].states_where(|state| state.roots[side]);
        let (outside, inside): (Vec<_>, Vec<_>) =
            (0..units.len()).filter(|&u| rooting(u) != 0).partition(|&u| units[u].members.is_empty());
        let guards = outside.into_iter().map(|u| self.board.fact(u, rooting(u))).collect_vec();
        if !guards.is_empty() {
            let form = self.form(inside, &NO_WEIGHTS, |_, state| i32::from(state.roots[side]));
            self.board.require(form, Limit::default(), guards, false);
        }
    }

    /// Requires that the sum of `measure` is at most the case's number `bound`, or with a `sign` of
    /// -1 at least that. Both sides are less the sizes of the parts at the given `prices`.
    fn compare(&mut self, sign: i32, prices: &Weights, bound: usize, measure: impl Fn(&State) -> i32) {
        let prices = prices.map(|price| sign * price);
        let form = self.form(0..self.layout.units.len(), &prices, |_, state| sign * measure(state));
        let mut limit = less(0, &prices);
        limit.per[bound] = sign;
        self.board.require(form, limit, Vec::new(), false);
    }

    /// Each part, and each view, has the size that the case gives it.
    fn sizes(&mut self) {
        let sides = OUTSIDE.into_iter().take(self.goal.roots.len());
        for (i, sized) in (0..PARTS).map(|part| weights(&[part])).chain(sides).enumerate() {
            if i == SPENT {
                self.board.spent_row = self.board.rows.len();
            }
            for weights in [sized.map(|weight| -weight), sized] {
                let form = self.form(self.framed.clone(), &weights, |_, _| 0);
                self.board.require(form, less(0, &weights), Vec::new(), false);
            }
        }
        if self.goal.is_symmetric() {
            let mut per = Case::default();
            (per[FIRST], per[SECOND]) = (1, -1);
            self.board.conditions.push(Limit { base: 0, per });
            let leaning =
                |u: usize, side: usize| mask(self.parts[u].iter().map(|parts| parts[side] > parts[1 - side]));
            self.board.leanings =
                self.framed.iter().map(|&u| (u, [0, 1].map(|side| leaning(u, side)))).collect();
        }
        for (side, outside) in OUTSIDE.iter().enumerate().take(self.goal.roots.len()) {
            // The rule of a root is met, so the quorum misses no more than that rule can spare and omit.
            let can_root =
                |&(u, _): &(usize, usize)| self.layout.units[u].states.iter().any(|state| state.roots[side]);
            let rules =
                self.layout.rules.iter().filter(|rule| rule.owners.iter().any(can_root)).collect_vec();
            let most = rules.iter().map(|rule| rule.spare - self.losses(rule, &[side], outside).least).max();
            self.board.conditions.push(less(most.unwrap_or(-1), outside));
        }
    }

    /// The sizes use up most of the cost, at the prices of the parts.
    fn costs(&mut self) {
        let paid = |state: &State| state.paid.count_ones() as i32;
        let units = &self.layout.units;
        for prices in self.tariffs(|state| state.cost) {
            [1, -1].into_iter().for_each(|sign| self.compare(sign, &prices, COST, |state| state.cost));
        }
        if units.iter().flat_map(|unit| &unit.states).any(|state| state.cost != paid(state)) {
            for prices in self.tariffs(paid) {
                self.compare(1, &prices, MOST_PAID, paid);
                self.compare(-1, &prices, FEWEST_PAID, paid);
            }
        }
    }

    /// The most common lists of what a unit pays at least for an item in each part.
    fn tariffs(&self, measure: impl Fn(&State) -> i32) -> Vec<Weights> {
        let tariff = |unit: &Unit, parts: &[Weights]| -> Weights {
            let price = |part: usize| {
                let states = unit.states.iter().zip(parts).filter(|(_, parts)| parts[part] > 0);
                states.map(|(state, parts)| measure(state) / parts[part]).min()
            };
            std::array::from_fn(|part| price(part).or(price(SPENT).filter(|_| part == SHARED)).unwrap_or(0))
        };
        let counts = self.framed.iter().map(|&u| tariff(&self.layout.units[u], &self.parts[u])).counts();
        let common = counts.into_iter().map(|(tariff, count)| (count, tariff)).sorted_unstable().rev();
        common.map(|(_, tariff)| tariff).take(MOST_TARIFFS).pad_using(1, |_| NO_WEIGHTS).collect()
    }

    /// Each wide rule again, less the size of what `view` misses. What is left is short.
    fn omissions(&mut self, view: usize) {
        let inside = OUTSIDE[view].map(|weight| weight - 1);
        let form = self.form(self.framed.clone(), &inside, |_, _| 0);
        let mut sum = Sum { inside: form.terms, size: less(-form.least, &inside), ..Sum::default() };
        let start = self.board.rows.len();
        for rule in &self.layout.rules {
            let guards = self.guards(rule, &[view]);
            if self.layout.is_wide(rule) && !guards.is_empty() {
                let form = self.losses(rule, &[view], &OUTSIDE[view]);
                sum.leads.push(guards.iter().find_map(|&guard| self.lead(guard, view)));
                self.board.require(form, less(rule.spare, &OUTSIDE[view]), guards, true);
            }
        }
        sum.rows = start..self.board.rows.len();
        self.board.sums.push(sum);
    }

    fn lead(&mut self, guard: u32, view: usize) -> Option<Lead> {
        let fact = self.board.facts[guard as usize];
        let parts = &self.parts[fact.unit];
        let inside = mask(parts.iter().map(|parts| dot(parts, &OUTSIDE[view]) == 0));
        let spent = inside & mask(parts.iter().map(|parts| parts[SPENT] > 0));
        let varies = |states| states != 0 && states != self.board.domains[fact.unit];
        let is_single = self.layout.units[fact.unit].framed.count_ones() == 1;
        (is_single && varies(inside) && (spent == 0 || varies(spent)) && inside & !spent & !fact.states == 0)
            .then(|| Lead {
                inside: self.board.fact(fact.unit, inside),
                spent: (spent != 0).then(|| self.board.fact(fact.unit, spent)),
            })
    }

    /// What a rule omits must serve its quorum and the survivors, and one item cannot do both.
    fn joint_omissions(&mut self) {
        for (side, rule) in (0..2).cartesian_product(&self.layout.rules) {
            let (views, outside) =
                ([side, SURVIVORS], std::array::from_fn(|i| OUTSIDE[side][i] + OUTSIDE[SURVIVORS][i]));
            let guards = self.guards(rule, &views);
            if self.layout.is_wide(rule) && !guards.is_empty() {
                let form = self.losses(rule, &views, &outside);
                self.board.require(form, less(2 * rule.spare, &outside), guards, false);
            }
        }
    }
}
