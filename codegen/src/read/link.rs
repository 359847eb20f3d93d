//! Follows each `include`, and joins all the files of an interaction into one checked [`Spec`].
//!
//! An included file becomes a fragment, and its `include` becomes a `ref` to that fragment.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::clashes::Clashes;
use super::file::{self, shown};
use super::given::GivenNames;
use super::validate::{self, Scope};
use super::{Reader, detect, keys, language, peers, slips};
use crate::diagnostic::{Diagnostic, Errors, printable};
use crate::names::normalized;
use crate::source::{FileId, Pos};
use crate::syntax::{Block, Declarations, Fragment, Kind, Name, Origin, Spec};

/// Includes inside one another. Each also counts towards the limit on nesting.
const INCLUDE_DEPTH: usize = 32;

/// `spec` with all that it includes, by paths that start at `base`. It must not include `itself`.
pub(super) fn link(
    reader: &mut Reader,
    mut spec: Spec,
    base: &Path,
    itself: Option<Key>,
) -> Result<Spec, Errors> {
    let mut linker = Linker {
        reader,
        whole: Spec::default(),
        scopes: Vec::new(),
        clashes: Clashes::default(),
        given_names: GivenNames::default(),
        diagrams: Vec::new(),
        libraries: Vec::new(),
        has_view: spec.view.is_some(),
        open: Vec::from_iter(itself),
        done: BTreeMap::new(),
        errors: Vec::new(),
    };
    linker.normalize(&mut spec);
    linker.absorb(&mut spec, base, None);
    let Linker { whole, scopes, given_names, diagrams, libraries, mut errors, .. } = linker;
    if !errors.is_empty() {
        return Err(errors);
    }
    reader.warnings.extend(given_names.unused());
    let mut spec = Spec { body: spec.body, view: spec.view, ..whole };
    validate::validate(&spec, &scopes)?;
    reader.warnings.extend(slips::empty_includes(&spec, &libraries));
    reader.warnings.extend(slips::idle_declarations(&spec));
    keys::mark_diagrams(&mut spec, &diagrams);
    keys::check(&spec, &mut errors, &mut reader.warnings);
    errors.extend(peers::make_distinct(&mut spec).err().into_iter().flatten());
    errors.extend(validate::long_name(&spec));
    if errors.is_empty() { Ok(spec) } else { Err(errors) }
}

/// Splits `path#selector` at the first `#` that ends the name of a file for which `exists` holds,
/// so that both parts may hold a `#` of their own.
pub fn split_selector(written: &str, exists: impl Fn(&str) -> bool) -> (&str, Option<&str>) {
    let mut splits =
        written.match_indices('#').map(|(at, _)| (&written[..at], Some(&written[at + 1..])));
    let mut choices = std::iter::once((written, None)).chain(splits.clone());
    choices.find(|(path, _)| exists(path)).or(splits.next_back()).unwrap_or((written, None))
}

/// A file and a selector.
type Key = (PathBuf, Option<String>);

/// What an `include` stands for: the name of its fragment, and its view.
#[derive(Clone)]
struct Included {
    fragment: String,
    view: Option<Vec<Name>>,
}

struct Linker<'a> {
    reader: &'a mut Reader,
    /// Gathers the fragments, declarations, labels and lifelines of all the files.
    whole: Spec,
    scopes: Vec<Scope>,
    clashes: Clashes,
    given_names: GivenNames,
    /// The fragments that are diagrams.
    diagrams: Vec<String>,
    /// The fragments of files that declare something, and so may do without an action.
    libraries: Vec<String>,
    /// Whether an includer has a view, which overrides those of the files that it includes.
    has_view: bool,
    /// The files that are being read, outermost first.
    open: Vec<Key>,
    /// The files that have been read. `None` is one whose errors are reported already.
    done: BTreeMap<Key, Option<Included>>,
    errors: Errors,
}

impl Linker<'_> {
    /// Resolves the includes of `spec`, and moves all but its body and view into the whole.
    fn absorb(&mut self, spec: &mut Spec, base: &Path, fragment: Option<String>) {
        let lifelines = spec.lifelines.take();
        let messages = spec.messages.take();
        if let Some(names) = &lifelines {
            self.whole.lifelines.get_or_insert_default().extend(names.iter().cloned());
        }
        if fragment.is_none() {
            self.whole.messages.clone_from(&messages);
        }
        let actions = spec.declarations.actions().cloned().collect();
        self.scopes.push(Scope { fragment, lifelines, messages, actions });
        self.declare(std::mem::take(&mut spec.declarations));
        let had_view = self.has_view;
        self.has_view |= spec.view.is_some();
        let mut blocks: Vec<(&mut Block, bool)> = vec![(&mut spec.body, true)];
        blocks.extend(spec.fragments.iter_mut().map(|fragment| (&mut fragment.body, false)));
        while let Some((block, is_top)) = blocks.pop() {
            for statement in &mut block.statements {
                if let Kind::Include(written) = &statement.kind
                    && let Some(included) = self.include(written, statement.pos, base)
                {
                    statement.kind =
                        Kind::Ref(Name { text: included.fragment, pos: statement.pos });
                    self.inherit(&mut spec.view, included.view, is_top, statement.pos);
                }
                blocks.extend(statement.kind.blocks_mut().iter_mut().map(|block| (block, false)));
            }
        }
        self.has_view = had_view;
        self.whole.labels.lifelines.append(&mut spec.labels.lifelines);
        self.whole.labels.messages.append(&mut spec.labels.messages);
        self.whole.fragments.append(&mut spec.fragments);
        self.whole.deadlines.append(&mut spec.deadlines);
        self.whole.quiet_times.append(&mut spec.quiet_times);
    }

    /// Composes the accents in the names of one file.
    fn normalize(&mut self, spec: &mut Spec) {
        spec.rename(|_, written| {
            let Cow::Owned(name) = normalized(written) else { return None };
            self.whole.spellings.insert(name.clone(), written.to_owned());
            Some(name)
        });
    }

    fn declare(&mut self, declared: Declarations) {
        let Declarations { ignored, hidden, never, hide_local, key, distinct_peers, given_names } =
            declared;
        let whole = &mut self.whole.declarations;
        whole.ignored.extend(ignored);
        whole.hidden.extend(hidden);
        whole.never.extend(never);
        whole.hide_local = whole.hide_local.or(hide_local);
        whole.distinct_peers = whole.distinct_peers.or(distinct_peers);
        self.errors.extend(key.and_then(|key| language::set_key(&mut whole.key, key).err()));
        for given in given_names {
            self.errors.extend(self.given_names.add(given).err());
        }
    }

    /// Gives the including file the view of the one that it includes at `pos`, if it needs one.
    fn inherit(
        &mut self,
        own: &mut Option<Vec<Name>>,
        theirs: Option<Vec<Name>>,
        is_top: bool,
        pos: Pos,
    ) {
        let Some(theirs) = theirs.filter(|_| !self.has_view) else { return };
        let texts = |names: &[Name]| names.iter().map(|name| name.text.clone()).collect::<Vec<_>>();
        if is_top && own.as_ref().is_none_or(|own| texts(own) == texts(&theirs)) {
            *own = Some(theirs);
        } else {
            let error = Diagnostic::error(
                pos,
                "this file's `view` cannot apply to only a part of the interaction",
            );
            self.errors.push(
                error.help("declare a `view` in the including interaction, which overrides it"),
            );
        }
    }

    fn include(&mut self, written: &str, pos: Pos, base: &Path) -> Option<Included> {
        let disk = self.reader.sources.disk();
        let (path, selector) = split_selector(written, |path| disk.is_file(&base.join(path)));
        let path = base.join(path);
        let key = (disk.identity(&path), selector.map(str::to_owned));
        if self.open.contains(&key) {
            let error = Diagnostic::error(
                pos,
                format!("circular include: `{}` includes itself", shown(&path)),
            );
            self.errors.push(
                error.help("move the shared part to a file of its own, or repeat it with `loop`"),
            );
            return None;
        } else if self.open.len() >= INCLUDE_DEPTH {
            let message = format!("includes nest deeper than the limit of {INCLUDE_DEPTH}");
            self.errors.push(Diagnostic::error(pos, message));
            return None;
        } else if let Some(included) = self.done.get(&key) {
            return included.clone();
        }
        self.open.push(key.clone());
        let included =
            self.load(&path, selector, pos).map_err(|errors| self.errors.extend(errors)).ok();
        self.open.pop();
        self.done.insert(key, included.clone());
        included
    }

    fn load(&mut self, path: &Path, selector: Option<&str>, pos: Pos) -> Result<Included, Errors> {
        let file = file::open(&mut self.reader.sources, path, pos)?;
        if pos.file == FileId::MACRO {
            self.reader.macro_includes.push((file, pos));
        }
        let Reader { sources, warnings, .. } = self.reader;
        let mut spec = file::parse(sources, file, selector, warnings)?;
        let is_diagram = detect::format(sources, file).holds_diagrams();
        self.normalize(&mut spec);
        // The quotes keep it apart from every name that a user can write.
        let selector =
            selector.map_or(String::new(), |selector| format!("#{}", printable(selector)));
        let fragment = format!("\"{}{selector}\"", shown(path));
        if !is_diagram && spec.declares_something() {
            self.libraries.push(fragment.clone());
        }
        if is_diagram {
            self.given_names.apply(&mut spec)?;
            self.clashes.check(&spec)?;
            self.diagrams.push(fragment.clone());
        }
        let base = self.reader.sources.beside(file, "");
        self.absorb(&mut spec, &base, Some(fragment.clone()));
        let name = Name { text: fragment.clone(), pos };
        self.whole.fragments.push(Fragment { name, origin: Origin::Included, body: spec.body });
        Ok(Included { fragment, view: spec.view })
    }
}
