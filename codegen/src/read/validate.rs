//! Checks on a joined specification that every later stage, drawing included, relies on: each
//! `ref` resolves, nothing recurses or nests too deep, and names are declared where they must be.

use std::collections::{BTreeMap, BTreeSet};

use super::language::too_deep;
use crate::diagnostic::{Diagnostic, Errors};
use crate::limits;
use crate::syntax::{ActionRef, Block, Fragment, Kind, Name, Operator, Origin, Spec};

/// The declarations of one file, which hold for all that it includes.
pub(super) struct Scope {
    /// The file's fragment; `None` for the outermost file.
    pub fragment: Option<String>,
    pub lifelines: Option<Vec<Name>>,
    pub messages: Option<Vec<Name>>,
    /// The actions in its `ignore`, `hide` and `never`.
    pub actions: Vec<ActionRef>,
}

pub(super) fn validate(spec: &Spec, scopes: &[Scope]) -> Result<(), Errors> {
    let mut errors = Vec::new();
    let mut nesting = Nesting { fragments: BTreeMap::new(), heights: BTreeMap::new() };
    for fragment in &spec.fragments {
        if let Some(first) = nesting.fragments.insert(&fragment.name.text, fragment) {
            let message = format!("the fragment `{}` is defined twice", fragment.name.text);
            errors.push(
                Diagnostic::error(fragment.name.pos, message)
                    .related(first.name.pos, "the first definition"),
            );
        }
    }
    let names = spec.fragments.iter().map(|fragment| &fragment.name);
    let walk = nesting
        .block(&spec.body, 0)
        .and_then(|_| names.into_iter().try_for_each(|name| nesting.fragment(name, 0).map(drop)));
    errors.extend(walk.err().map(|error| *error));
    for scope in scopes {
        let body =
            scope.fragment.as_deref().map_or(&spec.body, |name| &nesting.fragments[name].body);
        declared(spec, body, scope, &mut errors);
    }
    if errors.is_empty() {
        known_lifelines(spec, &mut errors);
    }
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

struct Nesting<'a> {
    fragments: BTreeMap<&'a str, &'a Fragment>,
    /// `None` while the fragment is being walked.
    heights: BTreeMap<&'a str, Option<usize>>,
}

impl<'a> Nesting<'a> {
    /// How deep blocks nest inside `block`, which itself stands `depth` deep.
    fn block(&mut self, block: &'a Block, depth: usize) -> Result<usize, Box<Diagnostic>> {
        let mut height = 0;
        for statement in &block.statements {
            let is_leaf =
                statement.kind.blocks().is_empty() && !matches!(statement.kind, Kind::Ref(_));
            if !is_leaf && depth < limits::NESTING {
                if let Kind::Ref(name) = &statement.kind {
                    height = height.max(1 + self.fragment(name, depth + 1)?);
                }
                for inner in statement.kind.blocks() {
                    height = height.max(1 + self.block(inner, depth + 1)?);
                }
            }
            if !is_leaf && depth + height.max(1) > limits::NESTING {
                return Err(too_deep(statement.pos).into());
            }
        }
        Ok(height)
    }

    fn fragment(&mut self, name: &'a Name, depth: usize) -> Result<usize, Box<Diagnostic>> {
        let text = name.text.as_str();
        let Some(&fragment) = self.fragments.get(text) else {
            let known =
                self.fragments.iter().filter(|(_, fragment)| fragment.origin == Origin::Declared);
            let error = Diagnostic::error(name.pos, format!("unknown fragment `{text}`"));
            return Err(error.suggest(text, known.map(|(&name, _)| name)).into());
        };
        match self.heights.get(text) {
            Some(&Some(height)) => Ok(height),
            Some(None) => {
                Err(Diagnostic::error(name.pos, format!("the fragment `{text}` is recursive"))
                    .help("repeat with `loop`, and leave it with `break`")
                    .into())
            }
            None => {
                self.heights.insert(text, None);
                let height = self.block(&fragment.body, depth)?;
                self.heights.insert(text, Some(height));
                Ok(height)
            }
        }
    }
}

fn declared(spec: &Spec, body: &Block, scope: &Scope, errors: &mut Errors) {
    if scope.lifelines.is_none() && scope.messages.is_none() {
        return;
    }
    let mut lifelines = Vec::new();
    let mut messages = Vec::new();
    for statement in spec.statements_in(body) {
        if let Kind::Arrow(arrow) = &statement.kind {
            lifelines.extend(arrow.ends().map(|(lifeline, _)| lifeline));
            messages.push(&arrow.message);
        }
    }
    for action in &scope.actions {
        lifelines.push(&action.lifeline);
        // A name that `distinct peers` makes is in no list.
        messages
            .extend(action.message.as_ref().filter(|_| spec.declarations.distinct_peers.is_none()));
    }
    if let Some(known) = &scope.lifelines {
        unknown(lifelines, &known.iter().collect::<Vec<_>>(), "lifeline", errors);
    }
    if let Some(known) = &scope.messages {
        unknown(messages, &known.iter().collect::<Vec<_>>(), "message", errors);
    }
}

/// A view, a co-region or a `*` can only name a lifeline that is declared or used.
fn known_lifelines(spec: &Spec, errors: &mut Errors) {
    let freed = spec.statements().into_iter().flat_map(|statement| match &statement.kind {
        Kind::Compose(Operator::Coreg(names), _) => names.as_slice(),
        _ => &[],
    });
    let starred = spec.declarations.actions().map(|action| &action.lifeline);
    let named = spec.view.iter().flatten().chain(freed).chain(starred).collect();
    unknown(named, &spec.all_lifelines(), "lifeline", errors);
}

pub(super) fn long_name(spec: &Spec) -> Option<Diagnostic> {
    let declared = spec.declarations.actions().filter_map(|action| action.message.as_ref());
    let messages = spec.arrows().map(|(_, arrow)| &arrow.message).chain(declared);
    let name = spec
        .all_lifelines()
        .into_iter()
        .chain(messages)
        .find(|name| name.text.len() > limits::NAME_BYTES)?;
    let message = format!("this name is longer than the limit of {} bytes", limits::NAME_BYTES);
    Some(Diagnostic::error(name.pos, message).help("shorten it"))
}

/// Reports the first use of each of `used` that is not `known`.
fn unknown(used: Vec<&Name>, known: &[&Name], role: &str, errors: &mut Errors) {
    let texts = || known.iter().map(|name| name.text.as_str());
    let mut seen: BTreeSet<&str> = texts().collect();
    for name in used.into_iter().filter(|name| seen.insert(&name.text)).take(limits::REPORTED) {
        let error = Diagnostic::error(name.pos, format!("unknown {role} `{}`", name.text));
        if errors.iter().all(|earlier| earlier.pos != name.pos) {
            errors.push(error.suggest(&name.text, texts()));
        }
    }
}
