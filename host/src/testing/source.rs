//! Finds the source of an interaction from its enum.

use std::any::TypeId;
use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use seqmon::__private::Origin;
use seqmon::Interaction;
use seqmon_codegen::print::print;
use seqmon_codegen::read::{Document, Reader};
use seqmon_codegen::source::Sources;

/// An interaction, read again.
pub(super) struct Source {
    pub sources: Sources,
    pub document: Document,
}

impl Source {
    /// It is read once, and kept for all tests.
    pub fn of<I: Interaction>() -> &'static Self {
        static READ: Mutex<BTreeMap<TypeId, &'static Source>> = Mutex::new(BTreeMap::new());
        let mut read = READ.lock().unwrap_or_else(PoisonError::into_inner);
        read.entry(TypeId::of::<I>()).or_insert_with(|| Box::leak(Box::new(Self::find(&I::ORIGIN))))
    }

    fn find(origin: &Origin) -> Self {
        let found = places(origin.file).find_map(|path| Self::in_file(&path, origin));
        let mut source = found.unwrap_or_else(|| Self::as_compiled(origin));
        source.document.name.text = origin.name.to_owned();
        source.document.options.max_states = origin.max_states as usize;
        source
    }

    /// The interaction in the file at `path`, if it is the one that was compiled.
    fn in_file(path: &Path, origin: &Origin) -> Option<Self> {
        let mut reader = Reader::default();
        let file = reader.sources.open(path).ok()?;
        let is_compiled = |document: &Document| {
            document.name.text == origin.name && print(&document.spec) == origin.text
        };
        let named = reader.read(file, Some(origin.name), None).ok().filter(is_compiled);
        // Interactions in different modules may share a name.
        let among_all = || reader.read_all(file, None).into_iter().flatten().find(is_compiled);
        let document = named.or_else(among_all)?;
        Some(Self { sources: reader.sources, document })
    }

    /// For an interaction that another macro wrote, or whose file has changed or is not here.
    fn as_compiled(origin: &Origin) -> Self {
        let name = format!("{} as compiled from {}:{}.seq", origin.name, origin.file, origin.line);
        let mut reader = Reader::default();
        let file = reader.sources.read(Path::new(&name), origin.text.as_bytes());
        let document =
            reader.read(file.expect("the interaction is within the limit on size"), None, None);
        let document = document.expect("the macro prints an interaction that can be read");
        Self { sources: reader.sources, document }
    }
}

/// Where `file` may be. It starts at the workspace's root, and a test runs in its package.
fn places(file: &str) -> impl Iterator<Item = PathBuf> {
    let here = std::env::current_dir().unwrap_or_default();
    let package =
        std::env::var_os("CARGO_MANIFEST_DIR").map_or_else(|| here.clone(), PathBuf::from);
    let roots = package.ancestors().chain(here.ancestors());
    let paths = Vec::from_iter(roots.map(|root| without_detours(&root.join(file))));
    paths.into_iter().map(move |path| path.strip_prefix(&here).unwrap_or(&path).to_owned())
}

/// `path` without the `..` that `#[path]` leaves in it.
fn without_detours(path: &Path) -> PathBuf {
    let has_detour = path.components().any(|part| part == Component::ParentDir);
    has_detour.then(|| path.canonicalize().ok()).flatten().unwrap_or_else(|| path.to_owned())
}
