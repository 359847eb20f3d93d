//! Follows a run on the host, and knows where in the source it stands.

mod automaton;
mod direct;

use std::collections::BTreeSet;

use automaton::OnAutomaton;
use direct::OnTerms;
use seqmon_codegen::automaton::StateId;
use seqmon_codegen::diagnostic::{Diagnostic, Errors};
use seqmon_codegen::model::{ActionId, Model, Site};
use seqmon_codegen::read::Document;
use seqmon_codegen::term::{Letter, TermId};

/// How many times larger than the paper's automaton the one that knows its places may be.
const LOCATED_GROWTH: usize = 16;

/// How a run is followed: the paper's two methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// On the NFA, or on the terms if the NFA is past the limit.
    Automaton,
    /// On the terms.
    Direct,
}

/// One run of an interaction.
pub struct Run {
    /// The interaction. Where it can be afforded, its letters are places in the source.
    pub model: Model,
    engine: Engine,
}

enum Engine {
    Automaton(Box<OnAutomaton>),
    Direct(Box<OnTerms>),
}

/// Where a run stands.
#[derive(Clone, Debug, Default)]
pub struct Standing {
    /// The places that the last action may have been.
    pub last: Vec<Site>,
    /// The places of the actions that may come next.
    pub expected: Vec<Site>,
    /// What may remain of the interaction.
    pub remainders: Vec<TermId>,
    /// Whether the run may end here.
    pub is_complete: bool,
}

/// A [`Standing`] in the letters of the model.
#[derive(Default)]
struct Position {
    last: Vec<Letter>,
    next: Vec<Letter>,
    remainders: Vec<TermId>,
    is_complete: bool,
}

impl Run {
    /// A run at the start of the interaction.
    pub fn new(document: &Document, method: Method) -> Result<Self, Errors> {
        let spec = &document.spec;
        let pos = document.name.pos;
        let max_states = document.options.max_states;
        let mut plain = Model::new(spec, pos)?;
        let located = Model::located(spec, pos)?;
        if let Some(Ok(explored)) = (method == Method::Automaton).then(|| plain.nfa(max_states)) {
            let limit = max_states.min(LOCATED_GROWTH * explored.nfa.states().max(1024));
            let mut model = located;
            let (model, explored) = match model.nfa(limit) {
                Ok(located) => (model, located),
                Err(_) => (plain, explored),
            };
            return Ok(Self {
                engine: Engine::Automaton(Box::new(OnAutomaton::new(explored))),
                model,
            });
        }
        let mut model = located.clone();
        Ok(Self {
            engine: Engine::Direct(Box::new(OnTerms::new(located, &mut model, max_states)?)),
            model,
        })
    }

    /// The method in use.
    pub fn method(&self) -> Method {
        match self.engine {
            Engine::Automaton(_) => Method::Automaton,
            Engine::Direct(_) => Method::Direct,
        }
    }

    /// Goes back to the start.
    pub fn reset(&mut self) -> Result<(), Diagnostic> {
        match &mut self.engine {
            Engine::Automaton(engine) => engine.start_in(vec![StateId::START]),
            Engine::Direct(engine) => engine.reset(&mut self.model)?,
        }
        Ok(())
    }

    /// Goes to every state at once, as a run that is joined midway. Only the automaton can.
    pub fn join_midway(&mut self) -> bool {
        let Engine::Automaton(engine) = &mut self.engine else { return false };
        engine.start_anywhere();
        true
    }

    /// Takes a visible action, or returns `false` and stays where it is.
    #[inline]
    pub fn step(&mut self, action: ActionId) -> Result<bool, Diagnostic> {
        match &mut self.engine {
            Engine::Automaton(engine) => Ok(engine.step(&self.model, action)),
            Engine::Direct(engine) => engine.step(&mut self.model, action),
        }
    }

    /// Where the run stands.
    pub fn standing(&self) -> Standing {
        let position = match &self.engine {
            Engine::Automaton(engine) => engine.position(&self.model),
            Engine::Direct(engine) => engine.position(),
        };
        let Position { last, next, remainders, is_complete } = position;
        Standing { last: self.sites(&last), expected: self.sites(&next), remainders, is_complete }
    }

    /// The places of `letters`, in source order. A plain action could be any of its places.
    pub fn sites(&self, letters: &[Letter]) -> Vec<Site> {
        let mut sites = BTreeSet::new();
        for &letter in letters.iter().collect::<BTreeSet<_>>() {
            match self.model.site(letter) {
                Some(site) => sites.extend([(site.pos, site.action)]),
                None => {
                    let action = self.model.action(letter);
                    sites.extend(
                        self.model.alphabet[action].places.iter().map(|&pos| (pos, action)),
                    );
                }
            }
        }
        sites.into_iter().map(|(pos, action)| Site { action, pos }).collect()
    }
}

impl Standing {
    /// The names of the expected actions, sorted.
    pub fn expected_names<'a>(&self, model: &'a Model) -> Vec<&'a str> {
        let names = self.expected.iter().map(|site| model.alphabet[site.action].name.as_str());
        names.collect::<BTreeSet<_>>().into_iter().collect()
    }
}
