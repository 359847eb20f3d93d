//! The traces of a sample, up to a length, by listing them.
//!
//! A statement stands for a set of beginnings. Each is the first actions of one of its traces,
//! with the lifelines that the rest of that trace is on. That is all an operator needs to know to
//! say whether two beginnings can go together, so even endless loops need no cut-off in rounds.

use std::collections::{BTreeMap, BTreeSet};

use crate::{Action, Block, Lifelines, Sample, Statement};

/// The pairs of beginnings and the interleavings that one attempt may try.
const WORK: usize = 300_000;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Beginning {
    word: Vec<Action>,
    still_to_act: Lifelines,
    has_broken: bool,
}

type Set = BTreeSet<Beginning>;

/// How the second of two operands may overtake the first.
#[derive(Clone, Copy)]
enum Order {
    /// Not at all.
    Strict,
    /// Anywhere on these lifelines, and on the others once the first has finished there.
    Free(Lifelines),
}

const WEAK: Order = Order::Free(0);

/// The valid prefixes of an interaction.
#[derive(Clone, Debug)]
pub struct Language {
    /// Each listed prefix, by its actions' names, and whether it is known to be a whole trace.
    pub prefixes: BTreeMap<Vec<String>, bool>,
    /// Up to this length the list is exact. `None` if a view or `hide` has erased actions from a list that
    /// was cut short: then what is listed holds, but some of any length may be missing.
    pub exact_to: Option<usize>,
}

impl Language {
    /// The actions that may follow `prefix`, sorted, if the list is exact so far.
    pub fn expected(&self, prefix: &[String]) -> Option<Vec<String>> {
        let longer = self
            .prefixes
            .range(prefix.to_vec()..)
            .map(|(word, _)| word)
            .take_while(|word| word.starts_with(prefix));
        let next = longer
            .filter(|word| word.len() == prefix.len() + 1)
            .map(|word| word[prefix.len()].clone());
        (Some(prefix.len()) < self.exact_to).then(|| next.collect())
    }

    /// The stretches that occur inside a trace, each with whether it can end one, if all traces
    /// are listed.
    pub fn stretches(&self) -> Option<Self> {
        let mut prefixes = BTreeMap::new();
        for (word, &is_whole) in &self.prefixes {
            for start in 0..=word.len() {
                *prefixes.entry(word[start..].to_vec()).or_default() |= is_whole;
            }
        }
        (self.exact_to == Some(usize::MAX)).then_some(Self { prefixes, ..*self })
    }
}

impl Sample {
    /// The prefixes, up to the greatest length that is quick to list.
    pub fn language(&self) -> Language {
        let list = |max_len: usize| Some((max_len, Lister { max_len, work: 0 }.whole(self)?));
        let (max_len, set) =
            [16, 8, 6, 4, 3, 2, 1].into_iter().find_map(list).expect("single actions are few");
        let is_all = set.iter().all(|beginning| beginning.word.len() < max_len);
        let mut prefixes = BTreeMap::new();
        for Beginning { word, still_to_act, .. } in set {
            let seen = word.iter().filter(|action| {
                self.view.is_none_or(|view| view & bit(action) != 0)
                    && !self.declared.hidden.contains(action)
            });
            *prefixes.entry(seen.map(Action::to_string).collect()).or_default() |=
                still_to_act == 0;
        }
        Language {
            prefixes,
            exact_to: if is_all { Some(usize::MAX) } else { (!self.erases()).then_some(max_len) },
        }
    }
}

fn bit(action: &Action) -> Lifelines {
    1 << action.lifeline
}

fn nothing(has_broken: bool) -> Set {
    [Beginning { word: Vec::new(), still_to_act: 0, has_broken }].into()
}

fn single(action: Action) -> Set {
    let before = Beginning { word: Vec::new(), still_to_act: bit(&action), has_broken: false };
    [Beginning { word: vec![action], still_to_act: 0, has_broken: false }, before].into()
}

struct Lister {
    max_len: usize,
    work: usize,
}

/// Each beginning may be all that there is. One that gets to a `break` may also take it.
fn cut_short(set: &Set) -> Set {
    let stopped = set.iter().map(|beginning| Beginning {
        word: beginning.word.clone(),
        still_to_act: 0,
        has_broken: false,
    });
    stopped.chain(set.iter().filter(|beginning| beginning.has_broken).cloned()).collect()
}

impl Lister {
    fn whole(&mut self, sample: &Sample) -> Option<Set> {
        let ignored = sample.declared.ignored.iter().map(|&action| vec![Statement::Action(action)]);
        let once = Statement::Loop(1, Some(1), sample.body.clone());
        let any_time = Statement::Loop(0, None, vec![Statement::Alt(ignored.collect())]);
        match sample.declared.ignored[..] {
            [] => self.block(&sample.body),
            _ => self.statement(&Statement::Par(vec![vec![once], vec![any_time]])),
        }
    }

    fn block(&mut self, block: &Block) -> Option<Set> {
        block.iter().try_fold(nothing(false), |set, statement| {
            let next = self.statement(statement)?;
            self.join(&set, &next, WEAK)
        })
    }

    fn blocks(&mut self, blocks: &[Block], order: Order) -> Option<Set> {
        blocks.iter().try_fold(nothing(false), |set, block| {
            let next = self.block(block)?;
            self.join(&set, &next, order)
        })
    }

    fn statement(&mut self, statement: &Statement) -> Option<Set> {
        match statement {
            Statement::Action(action) => Some(single(*action)),
            Statement::Arrow(send, receivers) => {
                let receives = receivers.iter().map(|&lifeline| {
                    Statement::Action(Action { lifeline, is_send: false, ..*send })
                });
                self.blocks(&[vec![Statement::Action(*send)], receives.collect()], Order::Strict)
            }
            Statement::Seq(blocks) => self.blocks(blocks, WEAK),
            Statement::Strict(blocks) => self.blocks(blocks, Order::Strict),
            Statement::Par(blocks) => self.blocks(blocks, Order::Free(Lifelines::MAX)),
            Statement::Coreg(free, blocks) => self.blocks(blocks, Order::Free(*free)),
            Statement::Alt(blocks) => {
                blocks.iter().try_fold(Set::new(), |set, block| Some(&set | &self.block(block)?))
            }
            Statement::Opt(body) => Some(&self.block(body)? | &nothing(false)),
            Statement::Loop(min, max, body) => self.rounds(body, *min, *max, Order::Strict),
            Statement::WeakLoop(body) => self.rounds(body, 0, None, WEAK),
            Statement::Partial(body) => Some(cut_short(&self.block(body)?)),
            Statement::Try(blocks) => {
                let body = self.block(&blocks[0])?;
                let catches = self.statement(&Statement::Alt(blocks[1..].to_vec()))?;
                Some(&body | &self.join(&cut_short(&body), &catches, WEAK)?)
            }
            Statement::Break => Some(nothing(true)),
            Statement::Ref(uses, body) => self.blocks(&vec![body.clone(); *uses], WEAK),
        }
    }

    fn rounds(&mut self, body: &Block, min: u32, max: Option<u32>, order: Order) -> Option<Set> {
        let round = self.block(body)?;
        let mut all = Set::new();
        let mut after_count = nothing(false);
        for count in 0..=max.unwrap_or(u32::MAX) {
            if count >= min {
                after_count.retain(|beginning| all.insert(beginning.clone()));
            }
            if after_count.is_empty() {
                break;
            }
            after_count = self.join(&after_count, &round, order)?;
        }
        Some(
            all.into_iter().map(|beginning| Beginning { has_broken: false, ..beginning }).collect(),
        )
    }

    fn join(&mut self, firsts: &Set, seconds: &Set, order: Order) -> Option<Set> {
        let mut set: Set = firsts.iter().filter(|first| first.has_broken).cloned().collect();
        for first in firsts.iter().filter(|first| !first.has_broken) {
            for second in seconds {
                self.work = Some(self.work + 1).filter(|&work| work < WORK)?;
                let mut words = Vec::new();
                if first.word.len() + second.word.len() <= self.max_len {
                    self.interleave(
                        &mut Vec::new(),
                        (&first.word, first.still_to_act),
                        &second.word,
                        order,
                        &mut words,
                    );
                }
                let still_to_act = first.still_to_act | second.still_to_act;
                set.extend(words.into_iter().map(|word| Beginning {
                    word,
                    still_to_act,
                    has_broken: second.has_broken,
                }));
            }
        }
        Some(set)
    }

    fn interleave(
        &mut self,
        done: &mut Vec<Action>,
        (first, later): (&[Action], Lifelines),
        second: &[Action],
        order: Order,
        words: &mut Vec<Vec<Action>>,
    ) {
        let Some((next, rest)) = second.split_first() else {
            self.work += 4;
            return words.push([done, first].concat());
        };
        let unfinished = first.iter().map(bit).fold(later, |set, lifeline| set | lifeline);
        let may_go = match order {
            Order::Strict => unfinished == 0,
            Order::Free(free) => unfinished & !free & bit(next) == 0,
        };
        let from_second = may_go.then_some((next, first, rest));
        let from_first = first.split_first().map(|(next, rest)| (next, rest, second));
        for (&action, first, second) in from_second.into_iter().chain(from_first) {
            done.push(action);
            self.interleave(done, (first, later), second, order, words);
            done.pop();
        }
    }
}
