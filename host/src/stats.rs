//! The sizes and costs of an interaction.

use std::collections::{BTreeMap, BTreeSet};

use seqmon_codegen::compiled::Compiled;
use seqmon_codegen::diagnostic::{Diagnostic, Errors};
use seqmon_codegen::layout::{Automata, Size, Tables};
use seqmon_codegen::model::{ActionId, Alphabet, Model};
use seqmon_codegen::options::{Layout, Options};
use seqmon_codegen::read::Document;
use seqmon_codegen::source::Pos;
use seqmon_codegen::syntax::{Direction, Name, Spec};

use crate::words::joined;

/// What is known of an interaction. A figure past a limit is `None`.
pub struct Figures {
    /// The interaction.
    pub model: Model,
    /// The size of the NFA before any states are merged, which the paper calls `nfa_s`.
    pub nfa_s: Option<Size>,
    /// The states of the minimal DFA.
    pub dfa_states: Option<usize>,
    /// What the macro would make.
    pub chosen: Option<Compiled>,
    /// The tables in each layout.
    pub layouts: Vec<(Layout, Option<Tables>)>,
    /// Why the macro would fail, or may not do what was meant.
    pub warnings: Vec<Diagnostic>,
}

impl Figures {
    /// Measures `document` under its options, building each automaton once.
    pub fn new(document: &Document) -> Result<Self, Errors> {
        let options = &document.options;
        let model = Model::new(&document.spec, document.name.pos)?;
        let mut automata = Automata::new(model.clone(), options.max_states);
        let mut errors = Vec::new();
        let chosen = Compiled::new(&mut automata, options).map_err(|error| errors.push(error)).ok();
        errors.extend(model.alphabet.check_variants().err().into_iter().flatten());
        let in_layout = |layout: Layout| {
            let options = Options { layout: Some(layout), max_flash: None, ..options.clone() };
            let tables = Compiled::new(&mut automata, &options).ok().map(|it| it.tables);
            (layout, tables.filter(|tables| tables.layout() == layout))
        };
        let layouts = Layout::ALL.map(in_layout).into();
        let dfa_states = automata.minimal_dfa().map(|dfa| dfa.states());
        let as_warning = |error: Diagnostic| error.into_warning("the macro would fail");
        let merged = merged_peers(&document.spec, &model.alphabet);
        let barred = chosen.as_ref().and_then(|compiled| compiled.key_warning(&model.alphabet));
        let warnings = errors.into_iter().map(as_warning).chain(merged).chain(barred).collect();
        Ok(Self { model, nfa_s: automata.nfa_s_size(), dfa_states, chosen, layouts, warnings })
    }
}

/// A warning if a visible action stands for messages to or from different peers, which the view hides.
fn merged_peers(spec: &Spec, alphabet: &Alphabet) -> Option<Diagnostic> {
    let is_viewed =
        |name: &Name| alphabet.lifeline(&name.text).is_some_and(|it| alphabet.viewed.contains(it));
    // For each action, the first place with each set of unseen peers.
    let mut actions: BTreeMap<ActionId, BTreeMap<BTreeSet<&str>, Pos>> = BTreeMap::new();
    for (pos, arrow) in spec.arrows() {
        for (lifeline, direction) in arrow.ends() {
            let peers = arrow.ends().filter(|&(peer, end)| end != direction && !is_viewed(peer));
            let peers: BTreeSet<&str> = peers.map(|(peer, _)| peer.text.as_str()).collect();
            let action = alphabet.end(arrow, lifeline, direction);
            if let Some(action) = action.filter(|&it| alphabet.is_visible(it) && !peers.is_empty())
            {
                actions.entry(action).or_default().entry(peers).or_insert(pos);
            }
        }
    }
    actions.retain(|_, peers| peers.len() > 1);
    let (action, peers) = actions.pop_first()?;
    let action = &alphabet[action];
    let way = match action.direction {
        Direction::Send => "to",
        Direction::Receive => "from",
    };
    let role =
        |peers: &BTreeSet<&str>| format!("{way} `{}`", joined(peers.iter().copied(), "` and `"));
    let mut message = format!(
        "`{}` is one action, whether it is {}",
        action.name,
        joined(peers.keys().map(role), " or ")
    );
    if !actions.is_empty() {
        let others = actions.keys().map(|&other| format!("`{}`", alphabet[other].name));
        message += &format!("; likewise {}", joined(others, ", "));
    }
    let mut places: Vec<(Pos, String)> =
        peers.iter().map(|(peers, &pos)| (pos, role(peers))).collect();
    places.sort_unstable();
    let warning = Diagnostic::warning(places[0].0, message)
        .help("to tell the peers apart, declare `distinct peers;`");
    Some(Diagnostic { related: places.split_off(1), ..warning })
}
