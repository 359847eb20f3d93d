//! The `interaction!` macro: tokens in, tokens out.

mod attributes;
mod docs;
mod emit;
mod errors;
mod impls;
mod input;
mod tables;

use std::path::PathBuf;

use proc_macro2::TokenStream;
use quote::quote;

use crate::compiled::compile;
use crate::diagnostic::Errors;
use crate::model::Model;
use crate::options::Options;
use crate::read::Reader;
use crate::read::item::Item;
use crate::source::{Pos, Sources};
use crate::syntax::{Kind, Rounds, Spec, Statement};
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
    let spec = match reader.read_body(item.body.clone()) {
        Ok(spec) => spec,
        Err(errors) => {
            return errors::stub(input, reader, item, &[settings.errors, errors].concat());
        }
    };
    let emit = |spec: &Spec, options: &Options| -> Result<TokenStream, Errors> {
        let model = Model::new(spec, item.name.pos)?;
        model.alphabet.check_variants()?;
        let emitter = emit::Emitter { input, item, reader, runtime: &runtime };
        Ok(emitter.emit(spec, options, &compile(model, options)?))
    };
    let emitted = if settings.errors.is_empty() {
        emit(&spec, &settings.options)
    } else {
        Err(settings.errors)
    };
    emitted.unwrap_or_else(|errors| {
        match emit(
            &only_actions(&spec, item.name.pos),
            &Options { resync: true, ..Options::default() },
        ) {
            Ok(stand_in) => {
                [errors::statements(input, reader, &errors), stand_in].into_iter().collect()
            }
            Err(_) => errors::stub(input, reader, item, &errors),
        }
    })
}

/// An interaction with the actions of `spec`, none of which may happen. Its enum stands in for that
/// of a faulty `spec`, so that the code around it still checks.
fn only_actions(spec: &Spec, pos: Pos) -> Spec {
    let arrows: Vec<Statement> = spec
        .arrows()
        .map(|(pos, arrow)| Statement { pos, kind: Kind::Arrow(arrow.clone()) })
        .collect();
    let never =
        Statement { pos, kind: Kind::Loop(Rounds::Strict { min: 0, max: Some(0) }, arrows.into()) };
    Spec {
        body: vec![never].into(),
        view: spec.view.clone(),
        declarations: spec.declarations.clone(),
        ..Spec::default()
    }
}
