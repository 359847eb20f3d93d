//! Reads a file, and follows `include` to make one [`Spec`].

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::file::{self, shown};
use super::given::GivenNames;

use super::naming::Naming;
use super::token::{Cursor, Token};
use super::validate::{self, Scope};
use super::{keys, language, peers};
use crate::diagnostic::{Diagnostic, Errors, printable};
use crate::format::Format;
use crate::names::normalized;
use crate::options::Options;
use crate::source::{FileId, Pos, Sources};
use crate::syntax::{Block, Declarations, Fragment, Kind, Name, Origin, Spec};

/// Includes inside one another. Each also counts towards the limit on nesting.
const INCLUDE_DEPTH: usize = 32;

/// A specification with what stands around it.
#[derive(Debug)]
pub struct Document {
    /// The name of the interaction, or else of its file.
    pub name: Name,
    /// The specification: includes are resolved, and every name and `ref` is checked.
    pub spec: Spec,
    /// The options, if the file is Rust source.
    pub options: Options,
}

/// Reads specifications, and keeps what is needed to explain them.
#[derive(Debug, Default)]
pub struct Reader {
    /// Every file read.
    pub sources: Sources,
    /// What was read but may not be what was meant.
    pub warnings: Vec<Diagnostic>,
    /// The environment variables that paths were built from.
    pub(crate) variables: Vec<String>,
    /// Each `include` in a macro call, with the first file that it led to.
    macro_includes: Vec<(FileId, Pos)>,
}

impl Reader {
    pub(crate) fn new(sources: Sources) -> Self {
        Self { sources, ..Self::default() }
    }

    /// `pos` if it is in the macro call, or else the `include` there that led to its file.
    pub(crate) fn macro_pos(&self, pos: Pos) -> Pos {
        let include = self.macro_includes.iter().rfind(|&&(first, _)| first <= pos.file);
        include.filter(|_| pos.file != FileId::MACRO).map_or(pos, |&(_, include)| include)
    }

    /// Reads the interaction in `file`, or the one that `selector` picks. A `view` replaces the
    /// file's own.
    pub fn read(
        &mut self,
        file: FileId,
        selector: Option<&str>,
        view: Option<Vec<Name>>,
    ) -> Result<Document, Errors> {
        let path = self.sources.path(file).to_owned();
        let text = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let name = Name { text, pos: Pos::new(file, 0, 0) };
        let is_rust = Format::of_path(&path) == Some(Format::Rust);
        let (name, mut spec, options, base) = if is_rust {
            let (name, spec, options) = match self.rust_source(file, selector) {
                Ok(Some(interaction)) => interaction,
                other => {
                    let Self { sources, warnings, .. } = self;
                    let spec =
                        file::in_doc_comments(sources, file, selector, other.err(), warnings)?;
                    (name, spec, Options::default())
                }
            };
            (name, spec, options, self.crate_root(&path))
        } else {
            let spec = file::parse(&mut self.sources, file, selector, &mut self.warnings)?;
            (name, spec, Options::default(), self.sources.beside(file, ""))
        };
        spec.view = view.or(spec.view);
        let key = (self.sources.disk().identity(&path), selector.map(str::to_owned));
        // An interaction may include a diagram from the doc comments of its own file.
        let open = if is_rust { Vec::new() } else { vec![key] };
        Ok(Document { name, spec: self.link(spec, &base, open)?, options })
    }

    /// Reads the body of an interaction in a macro call.
    pub(crate) fn read_body(&mut self, name: &Name, body: &[Token]) -> Result<Spec, Errors> {
        let spec = self.parse_body(name, body)?;
        self.link(spec, Path::new(""), Vec::new())
    }

    /// `body` is in its braces.
    fn parse_body(&mut self, name: &Name, body: &[Token]) -> Result<Spec, Errors> {
        language::parse_in_rust(Cursor::new(body, name.pos).group('{')?, &mut self.variables)
    }

    fn link(&mut self, mut spec: Spec, base: &Path, open: Vec<Key>) -> Result<Spec, Errors> {
        let mut linker = Linker {
            reader: self,
            whole: Spec::default(),
            scopes: Vec::new(),
            naming: Naming::default(),
            given_names: GivenNames::default(),
            diagrams: Vec::new(),
            libraries: Vec::new(),
            has_view: spec.view.is_some(),
            open,
            done: BTreeMap::new(),
            errors: Vec::new(),
        };
        linker.normalize(&mut spec);
        linker.absorb(&mut spec, base, None);
        let Linker { whole, scopes, given_names, diagrams, libraries, mut errors, .. } = linker;
        if !errors.is_empty() {
            return Err(errors);
        }
        self.warnings.extend(given_names.unused());
        let mut spec = Spec { body: spec.body, view: spec.view, ..whole };
        validate::validate(&spec, &scopes)?;
        self.warnings.extend(validate::empty_includes(&spec, &libraries));
        self.warnings.extend(validate::idle_declarations(&spec));
        keys::mark_diagrams(&mut spec, &diagrams);
        keys::check(&spec, &mut errors, &mut self.warnings);
        errors.extend(peers::make_distinct(&mut spec).err().into_iter().flatten());
        errors.extend(validate::long_name(&spec));
        if errors.is_empty() { Ok(spec) } else { Err(errors) }
    }

    /// The folder of the nearest `Cargo.toml`, where the macro's includes start.
    fn crate_root(&self, source: &Path) -> PathBuf {
        let whole = self.sources.disk().identity(source);
        let mut folders = source.ancestors().skip(1).chain(whole.ancestors().skip(1));
        let root = folders.find(|folder| self.sources.disk().is_file(&folder.join("Cargo.toml")));
        root.or(source.parent()).unwrap_or(Path::new("")).to_owned()
    }

    #[cfg(feature = "rust-source")]
    fn rust_source(
        &mut self,
        file: FileId,
        selector: Option<&str>,
    ) -> Result<Option<(Name, Spec, Options)>, Errors> {
        use super::rust::{Selected, select};
        let Some(selected) = select(self.sources.text(file), file, selector)? else {
            return Ok(None);
        };
        let Selected { name, options, tokens, warnings } = selected;
        self.warnings.extend(warnings);
        let spec = self.parse_body(&name, &tokens)?;
        Ok(Some((name, spec, options)))
    }

    #[cfg(not(feature = "rust-source"))]
    fn rust_source(
        &mut self,
        file: FileId,
        _: Option<&str>,
    ) -> Result<Option<(Name, Spec, Options)>, Errors> {
        let message = "reading Rust source needs the compiler's `rust-source` feature";
        Err(Diagnostic::error(Pos::new(file, 0, 0), message).into())
    }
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
    naming: Naming,
    given_names: GivenNames,
    /// The fragments that are diagrams.
    diagrams: Vec<String>,
    /// The fragments of files that declare something, and so may do without an action.
    libraries: Vec<String>,
    /// Whether an includer has a view, which overrides those of the files that it includes.
    has_view: bool,
    open: Vec<Key>,
    /// `None` for a file whose errors are reported already.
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
        let is_diagram = file::format(sources, file).holds_diagrams();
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
            self.naming.add(&spec)?;
            self.diagrams.push(fragment.clone());
        }
        let base = self.reader.sources.beside(file, "");
        self.absorb(&mut spec, &base, Some(fragment.clone()));
        let name = Name { text: fragment.clone(), pos };
        self.whole.fragments.push(Fragment { name, origin: Origin::Included, body: spec.body });
        Ok(Included { fragment, view: spec.view })
    }
}
