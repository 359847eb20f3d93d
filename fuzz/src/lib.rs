//! What the fuzz targets share.

pub mod streams;

use std::path::Path;

use seqmon_codegen::diagnostic::Diagnostic;
use seqmon_codegen::model::Model;
use seqmon_codegen::print::print;
use seqmon_codegen::read::{Document, Reader, split_selector};
use seqmon_codegen::source::FileId;
use seqmon_host::diagram::{self, Marks};

/// Small automata keep the fuzzer quick.
pub const MAX_STATES: usize = 200;

pub static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

/// Reads `bytes` as the file `name`, which may end in a selector.
pub fn read(name: &str, bytes: &[u8]) -> Option<Document> {
    let (name, selector) = split_selector(name, |_| false);
    let mut reader = Reader::default();
    let file = reader.sources.read(&Path::new("no-such-folder").join(name), bytes).ok()?;
    // A path with a folder in it could lead to any file on this machine.
    let text = reader.sources.text(file).to_lowercase();
    let may_name_file = ["include", "file", "::"].iter().any(|word| text.contains(word))
        || text.contains('}') && ["```", "~~~"].iter().any(|fence| text.contains(fence));
    if may_name_file && text.contains(['/', '\\']) {
        return None;
    }
    read_file(&mut reader, file, selector)
}

/// Whether `text`, which seqmon wrote as the file `name`, can be read again.
fn reads_back(name: &str, text: &str) -> bool {
    let mut reader = Reader::default();
    let file = reader.sources.read(Path::new(name), text.as_bytes());
    file.is_ok_and(|file| read_file(&mut reader, file, None).is_some())
}

/// Reads a file that is open. Every diagnostic must point at text that exists.
pub fn read_file(reader: &mut Reader, file: FileId, selector: Option<&str>) -> Option<Document> {
    let document = reader.read(file, selector, None);
    let errors = document.as_ref().err().into_iter().flatten();
    for Diagnostic { pos, message, .. } in errors.chain(&reader.warnings) {
        assert!(reader.sources.text(pos.file).get(pos.range()).is_some(), "{pos:?}: {message}");
    }
    document.ok()
}

/// What stands before a line of `---`, and what stands after it.
pub fn split(bytes: &[u8]) -> (&[u8], &[u8]) {
    const DIVIDER: &[u8] = b"\n---\n";
    match bytes.windows(DIVIDER.len()).position(|window| window == DIVIDER) {
        Some(at) => (&bytes[..at], &bytes[at + DIVIDER.len()..]),
        None => (bytes, &[]),
    }
}

/// Reads a file, and [exercises](exercise_document) it.
pub fn exercise(name: &str, bytes: &[u8]) {
    if let Some(document) = read(name, bytes) {
        exercise_document(&document);
    }
}

/// Takes a document through every stage that does not depend on a layout.
pub fn exercise_document(document: &Document) {
    diagram::svg(&document.spec, Some(&document.name.text), &Marks::default());
    let Ok(mut model) = Model::new(&document.spec, document.name.pos) else { return };
    if model.terms.count() > 10 * MAX_STATES {
        return;
    }
    let _ = model.alphabet.check_variants();
    if let Ok(explored) = model.nfa(MAX_STATES) {
        model.lines(explored.terms[explored.terms.len() / 2], 30);
    }
    let converted = print(&document.spec);
    assert!(reads_back("converted.seq", &converted), "{converted}");
    for (name, write) in
        [("drawn.mmd", diagram::mermaid as fn(&_, &mut _) -> _), ("drawn.puml", diagram::plantuml)]
    {
        let drawn: Option<String> = write(&document.spec, &mut Vec::new()).ok();
        assert!(drawn.as_ref().is_none_or(|text| reads_back(name, text)), "{drawn:?}");
    }
}
