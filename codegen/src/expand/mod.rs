//! The `interaction!` macro: tokens in, tokens out.

mod attributes;
mod docs;
mod emit;
mod errors;
mod impls;
mod tables;
mod tracking;

use std::path::Path;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::compiled::Compiled;
use crate::diagnostic::Errors;
use crate::layout::Automata;
use crate::model::Model;
use crate::options::Options;
use crate::read::Reader;
use crate::read::rust::{Call, Item, MacroSpans, Settings, check_depth};
use crate::source::{Pos, Sources};
use crate::syntax::{Kind, Rounds, Spec, Statement};

/// Expands a call. Includes start at `crate_root`.
///
/// The tokens may begin with `@ path;`, which says where the runtime crate is.
pub fn expand(tokens: TokenStream, crate_root: &Path) -> TokenStream {
    let crate_root = Path::new(".").join(crate_root);
    let crate_root = std::path::absolute(&crate_root).unwrap_or(crate_root);
    let mut spans = MacroSpans::default();
    let Call { runtime, items, error } = match check_depth(&tokens, &mut spans) {
        Ok(()) => Call::parse(tokens, &mut spans),
        Err(error) => Call { error: Some(error), ..Call::default() },
    };
    let runtime = runtime.unwrap_or_else(|| quote!(::seqmon));
    let mut output: TokenStream =
        items.iter().map(|item| expand_item(item, &mut spans, &runtime, &crate_root)).collect();
    output.extend(errors::statements(&spans, &Reader::default(), error.as_slice()));
    output
}

fn expand_item(
    item: &Item,
    spans: &mut MacroSpans,
    runtime: &TokenStream,
    crate_root: &Path,
) -> TokenStream {
    let settings = Settings::new(&item.attributes, spans);
    let runtime =
        settings.runtime.as_ref().map_or_else(|| runtime.clone(), ToTokens::to_token_stream);
    if let Some(calls) = attributes::defer_to_cfg(item, &runtime) {
        return calls;
    }
    let reader = &mut Reader::new(Sources::rooted_at(crate_root.to_owned()));
    let spec = match reader.read_body(&item.name, &item.tokens(spans)) {
        Ok(spec) => spec,
        Err(errors) => {
            return errors::stub(spans, reader, item, &[settings.errors, errors].concat());
        }
    };
    let mut emit = |spec: &Spec, options: &Options| -> Result<TokenStream, Errors> {
        let model = Model::new(spec, item.name.pos)?;
        model.alphabet.check_variants()?;
        let mut automata = Automata::new(model, options.max_states);
        let compiled = Compiled::new(&mut automata, options)?;
        reader.warnings.extend(compiled.key_warning(&automata.model().alphabet));
        let emitter = emit::Emitter { spans, item, crate_root, reader, runtime: &runtime };
        Ok(emitter.emit(spec, options, &compiled))
    };
    let emitted = if settings.errors.is_empty() {
        emit(&spec, &settings.options)
    } else {
        Err(settings.errors)
    };
    let errors = match emitted {
        Ok(tokens) => return tokens,
        Err(errors) => errors,
    };
    let any_option = Options { resync: true, ..Options::default() };
    match emit(&only_actions(&spec, item.name.pos), &any_option) {
        Ok(stand_in) => {
            [errors::statements(spans, reader, &errors), stand_in].into_iter().collect()
        }
        Err(_) => errors::stub(spans, reader, item, &errors),
    }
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
