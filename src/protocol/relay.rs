//! What the broadcast and federated voting share: two rounds of gossip, and then a decision.
//!
//! The names are the broadcast's. In voting, ECHO is VOTE, READY is ACCEPT, and to deliver is to confirm.

use super::view::has_slice;
use super::{Cast, Claim, Refusal, Value, View};
use crate::model::{Configuration, Pid, ProcessSet};
use std::collections::{BTreeMap, BTreeSet};

/// What a process gossips.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Word {
    Echo(Value),
    Ready(Value),
    Any,
}

/// The senders of each word. No set is empty.
type Mail = BTreeMap<Word, ProcessSet>;

/// The variables of one process. Where the paper has a flag, this keeps the value too.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub sent_echo: Option<Value>,
    pub sent_ready: Option<Value>,
    pub sent_any: bool,
    pub delivered: Option<Value>,
    /// The first ECHO and the first READY from each sender. An ANY replaces that READY.
    inbox: Mail,
    pub(super) view: View,
}

/// Gossip reaches everybody, so the flags of the senders are all the network that is needed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    /// Whether a correct sender has broadcast. Voting has no sender.
    pub broadcast: bool,
    pub nodes: Vec<Node>,
}

impl Node {
    fn sent(&self) -> impl Iterator<Item = Word> {
        let any = self.sent_any.then_some(Word::Any);
        [self.sent_echo.map(Word::Echo), self.sent_ready.map(Word::Ready), any].into_iter().flatten()
    }

    pub fn has(&self, from: Pid, word: Word) -> bool {
        self.inbox.get(&word).is_some_and(|senders| senders.contains(from))
    }

    /// The value of the READY that is kept from `from`.
    pub fn ready_from(&self, from: Pid) -> Option<Value> {
        self.carried().find(|&v| self.has(from, Word::Ready(v)))
    }

    /// The values of the messages that are kept.
    pub fn carried(&self) -> impl Iterator<Item = Value> {
        self.inbox.keys().filter_map(|word| match *word {
            Word::Echo(v) | Word::Ready(v) => Some(v),
            Word::Any => None,
        })
    }

    fn senders(&self, config: &Configuration, words: &[Word]) -> ProcessSet {
        let sets = words.iter().filter_map(|word| self.inbox.get(word));
        sets.fold(config.nobody(), |all, senders| &all | senders)
    }

    /// The greatest quorum of `p`, whose node this is, among the senders of any of `words`.
    pub fn quorum(&self, config: &Configuration, p: Pid, words: &[Word]) -> Option<ProcessSet> {
        self.view.quorum_in(config, p, &self.senders(config, words))
    }

    /// The senders of any of `words`, if they block `p`.
    pub fn blocking(&self, config: &Configuration, p: Pid, words: &[Word]) -> Option<ProcessSet> {
        let senders = self.senders(config, words);
        (!has_slice(config, p, &|j| !senders.contains(j))).then_some(senders)
    }

    /// Those of `senders` from whom `word` would be news, if there are any.
    fn news(&self, word: Word, senders: &ProcessSet) -> Option<ProcessSet> {
        let preempts = |kept: Word| match word {
            Word::Echo(_) => matches!(kept, Word::Echo(_)),
            Word::Ready(_) => matches!(kept, Word::Ready(_) | Word::Any),
            Word::Any => kept == Word::Any,
        };
        let earlier = self.inbox.iter().filter(|&(&kept, _)| preempts(kept));
        Some(earlier.fold(senders.clone(), |left, (_, kept)| &left - kept)).filter(|left| !left.is_empty())
    }

    /// Takes `word` from `senders`, and says whether it was news from any of them.
    fn keep(&mut self, word: Word, senders: &ProcessSet) -> bool {
        let Some(news) = self.news(word, senders) else { return false };
        if word == Word::Any {
            self.inbox.retain(|kept, senders| {
                if matches!(kept, Word::Ready(_)) {
                    *senders = &*senders - &news;
                }
                !senders.is_empty()
            });
        }
        self.inbox.entry(word).and_modify(|known| *known = &*known | &news).or_insert(news);
        true
    }
}

impl State {
    pub fn new(config: &Configuration) -> State {
        State { broadcast: false, nodes: vec![Node::default(); config.len()] }
    }

    /// Hands `word` to `to`. One that is ignored leaves the view as it was, unless it is an ANY.
    pub fn receive(
        &mut self,
        cast: &Cast,
        from: Pid,
        to: Pid,
        word: Word,
        claim: &Claim,
    ) -> Result<(), Refusal> {
        let sender = self.nodes.get(from).ok_or("only processes of the configuration send this message")?;
        if !cast.faulty.contains(from) && !sender.sent().any(|sent| sent == word) {
            return Err("the correct sender has not sent this message");
        }
        let node = &mut self.nodes[to];
        if node.keep(word, &cast.config.set([from])) || word == Word::Any {
            node.view.record(from, claim);
        }
        Ok(())
    }

    /// All that the correct processes have sent.
    fn gossip(&self, cast: &Cast) -> Mail {
        let mut mail = Mail::new();
        for from in cast.running.iter() {
            for word in self.nodes[from].sent() {
                mail.entry(word).or_insert_with(|| cast.config.nobody()).insert(from);
            }
        }
        mail
    }

    /// Each word that is on its way to a correct process, with its receiver and its correct senders.
    pub fn in_flight(&self, cast: &Cast) -> impl Iterator<Item = (Pid, Word, ProcessSet)> {
        let gossip = self.gossip(cast);
        cast.running.iter().flat_map(move |to| {
            let news = |(&word, senders)| Some((to, word, self.nodes[to].news(word, senders)?));
            gossip.iter().filter_map(news).collect::<Vec<_>>()
        })
    }

    /// Lets all gossip arrive, and says whether any was in flight.
    pub fn arrive(&mut self, cast: &Cast) -> bool {
        let mut any_news = false;
        for (word, senders) in self.gossip(cast) {
            cast.running.iter().for_each(|to| any_news |= self.nodes[to].keep(word, &senders));
        }
        any_news
    }

    /// The correct members whose delivery, or lack of one, passes `test`.
    pub fn delivering(&self, cast: &Cast, test: impl Fn(Option<Value>) -> bool) -> ProcessSet {
        cast.config.set(cast.members().iter().filter(|&p| test(self.nodes[p].delivered)))
    }

    /// The values that correct members have delivered.
    pub fn deliveries(&self, cast: &Cast) -> BTreeSet<Value> {
        cast.members().iter().filter_map(|p| self.nodes[p].delivered).collect()
    }

    /// Whether one correct member has delivered and another has not.
    pub fn is_partial(&self, cast: &Cast) -> bool {
        !self.deliveries(cast).is_empty() && !self.delivering(cast, |value| value.is_none()).is_empty()
    }
}

/// The first of `kinds` of rule that `is_enabled` at `node`, for the first value.
pub(super) fn first_enabled<Rule: Copy>(
    node: &Node,
    kinds: &[fn(Value) -> Rule],
    is_enabled: impl Fn(Rule) -> bool,
) -> Option<Rule> {
    // A rule that is enabled for a value which no message carries is enabled for v or w too.
    let values: BTreeSet<Value> = node.carried().chain([Value::V, Value::W]).collect();
    kinds.iter().flat_map(|kind| values.iter().map(move |&v| kind(v))).find(|&rule| is_enabled(rule))
}
