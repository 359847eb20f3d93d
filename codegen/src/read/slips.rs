//! Warns of what is legal in a joined specification, but is likely to be a mistake.

use std::collections::BTreeSet;

use crate::diagnostic::{Diagnostic, nearest};
use crate::limits;
use crate::syntax::{Fragment, Name, Origin, Spec};

/// A warning for each included file that adds nothing. The `libraries` are there for what they
/// declare, so they get one only if the whole interaction is empty.
pub(super) fn empty_includes(spec: &Spec, libraries: &[String]) -> Vec<Diagnostic> {
    let is_all_empty = spec.arrows().next().is_none();
    let included = spec.fragments.iter().filter(|it| it.origin == Origin::Included);
    let empty = included.filter(|file| {
        file.body.is_blank() && (is_all_empty || !libraries.contains(&file.name.text))
    });
    let warning = |file: &Fragment| {
        let path = file.name.text.trim_matches('"');
        Diagnostic::warning(
            file.name.pos,
            format!("`{path}` has no action, so nothing in it is checked"),
        )
        .help("check that this is the right file, and that its arrows are not in a comment")
    };
    empty.map(warning).collect()
}

/// A warning for each action in a declaration that is likely to have no effect.
pub(super) fn idle_declarations(spec: &Spec) -> Vec<Diagnostic> {
    let drawn = spec.arrows().flat_map(|(_, arrow)| arrow.ends()).map(|(name, _)| name);
    let known: BTreeSet<&str> =
        drawn.chain(spec.lifelines.iter().flatten()).map(|name| name.text.as_str()).collect();
    let mut warnings = Vec::new();
    let named = spec.declarations.actions().map(|action| &action.lifeline);
    let viewed: BTreeSet<&str> =
        spec.view.iter().flatten().map(|name| name.text.as_str()).collect();
    let is_viewed = |name: &Name| spec.view.is_none() || viewed.contains(name.text.as_str());
    let mut seen = known.clone();
    for lifeline in named.filter(|name| seen.insert(&name.text)).take(limits::REPORTED) {
        let help = match nearest(&lifeline.text, known.iter().copied()) {
            Some(meant) => format!("did you mean `{meant}`? If not, declare it with `lifelines`"),
            None if is_viewed(lifeline) => continue,
            None => "it is outside the view too, so this has no effect".to_owned(),
        };
        let message = format!("no arrow has the lifeline `{}`", lifeline.text);
        warnings.push(Diagnostic::warning(lifeline.pos, message).help(help));
    }
    for action in spec.declarations.never.iter().filter(|action| !is_viewed(&action.lifeline)) {
        let message = format!("`{action}` is outside the view, so it is skipped and not refused");
        let help = format!("name the viewed end, or add `{}` to the view", action.lifeline.text);
        warnings.push(Diagnostic::warning(action.pos, message).help(help));
    }
    warnings
}
