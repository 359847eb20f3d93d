//! Lists the interactions of a Rust source file.

use seqmon_codegen::diagnostic::Errors;
use seqmon_codegen::format::Format;
use seqmon_codegen::read::{Document, Reader};
use seqmon_codegen::source::FileId;
use seqmon_codegen::syntax::Name;

/// The most interactions that are read from one file. The file is parsed again for each.
const MOST: usize = 1000;

/// Each interaction of `file` in source order, or what is wrong with it. There are none unless
/// it is Rust source. A `view` replaces their own.
pub fn all_in(
    reader: &mut Reader,
    file: FileId,
    view: Option<&[Name]>,
) -> Vec<Result<Document, Errors>> {
    if Format::of_path(reader.sources.path(file)) != Some(Format::Rust) {
        return Vec::new();
    }
    let mut read =
        |number: usize| reader.read(file, Some(&number.to_string()), view.map(<[Name]>::to_vec));
    // Every number past the last is refused at the same place, which is in no interaction.
    let place_of_error = |read: &Result<_, Errors>| Some(read.as_ref().err()?.first()?.pos);
    let past_the_last = place_of_error(&read(usize::MAX));
    let exists = |read: &Result<Document, Errors>| match read {
        // In a file with no interaction, a number picks a diagram in a comment, which has no name.
        Ok(document) => !document.name.pos.range().is_empty(),
        Err(_) => place_of_error(read) != past_the_last,
    };
    (1..=MOST).map(read).take_while(exists).collect()
}
