//! Files that include one another. Lines of `---` divide them, and each begins with its name.

#![no_main]

use std::fs;
use std::path::Path;

use seqmon_codegen::read::Reader;
use seqmon_codegen::source::Sources;

const NAMES: [&str; 16] = [
    "a.seq",
    "b.seq",
    "a.puml",
    "b.puml",
    "a.mmd",
    "a.msc",
    "a.md",
    "a.rst",
    "b.rst",
    "a.adoc",
    "b.adoc",
    "a.dox",
    "a.hif",
    "a.hsf",
    "in/a.seq",
    "in/a.puml",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = std::env::temp_dir().join(format!("seqmon-fuzz-{}", std::process::id()));
    fs::create_dir_all(folder.join("in")).unwrap();
    if let Some(first) = write_files(&folder, bytes) {
        let mut reader = Reader::default();
        reader.sources = Sources::rooted_at(folder.clone());
        if let Ok(file) = reader.sources.open(Path::new(first))
            && let Some(document) = seqmon_fuzz::read_file(&mut reader, file, None)
        {
            seqmon_fuzz::exercise_document(&document);
        }
    }
    fs::remove_dir_all(folder).unwrap();
});

/// Returns the first file's name, unless a name is unknown or a path could lead out of `folder`.
fn write_files(folder: &Path, mut bytes: &[u8]) -> Option<&'static str> {
    let mut first = None;
    while !bytes.is_empty() {
        let (file, rest) = seqmon_fuzz::split(bytes);
        let name = NAMES.into_iter().find(|name| file.starts_with(name.as_bytes()))?;
        let text = &file[name.len()..];
        if String::from_utf8_lossy(text).replace("in/", "").contains(['/', '\\']) {
            return None;
        }
        fs::write(folder.join(name), text).unwrap();
        first.get_or_insert(name);
        bytes = rest;
    }
    first
}
