//! The `interaction!` macro: tokens in, tokens out. Nothing is emitted until every check passes.

mod attributes;
mod docs;
mod emit;
mod errors;
mod input;
mod machine;

use std::path::PathBuf;

use proc_macro2::TokenStream;
use quote::quote;

use crate::diagnostic::Errors;
use crate::layout::compile;
use crate::model::Model;
use crate::read::Reader;
use crate::read::item::{Item, Settings};
use crate::source::Sources;
use input::Input;

/// Expands a call. Includes start at `crate_root`.
///
/// The tokens may begin with `@ path;`, which says where the runtime crate is.
pub fn expand(tokens: TokenStream, crate_root: PathBuf) -> TokenStream {
    let input = Input::new(tokens);
    let mut cursor = input.cursor();
    let mut runtime = quote!(::seqmon);
    if cursor.eat("@") {
        let start = cursor.rest().start;
        while !cursor.is_done() && !cursor.is_punct(0, ';') {
            cursor.skip();
        }
        runtime = input.stream(start..cursor.rest().start);
        cursor.skip();
    }
    let mut output = TokenStream::new();
    while !cursor.is_done() {
        let mut reader = Reader::new(Sources::rooted_at(crate_root.clone()));
        match Item::parse(&mut cursor) {
            Ok(item) => output.extend(expand_item(&input, &item, &runtime, &mut reader)),
            Err(error) => {
                output.extend(errors::statements(&input, &reader, &[error]));
                break;
            }
        }
    }
    output
}

fn expand_item(
    input: &Input,
    item: &Item<'_>,
    runtime: &TokenStream,
    reader: &mut Reader,
) -> TokenStream {
    let settings = item.settings();
    let runtime =
        settings.runtime.clone().map_or_else(|| runtime.clone(), |path| input.stream(path));
    if let Some(calls) = attributes::defer_to_cfg(input, item, &runtime) {
        return calls;
    }
    compile_item(input, item, settings, &runtime, reader)
        .unwrap_or_else(|errors| errors::stub(input, reader, item, &errors))
}

fn compile_item(
    input: &Input,
    item: &Item<'_>,
    settings: Settings,
    runtime: &TokenStream,
    reader: &mut Reader,
) -> Result<TokenStream, Errors> {
    let spec = match reader.read_body(item.body.clone()) {
        Ok(spec) if settings.errors.is_empty() => spec,
        read => return Err([settings.errors, read.err().unwrap_or_default()].concat()),
    };
    let mut model = Model::new(&spec, item.name.pos)?;
    let variants = model.alphabet.variants()?;
    let tables = compile(&mut model, &settings.options)?.tables;
    Ok(emit::Emitter { input, item, reader, spec: &spec, model: &model, tables: &tables, runtime }
        .emit(&variants))
}
