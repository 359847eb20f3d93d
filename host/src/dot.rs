//! The automaton in Graphviz's language, each state labelled with what remains of the diagram.

use std::collections::BTreeMap;

use seqmon_codegen::automaton::{Explored, StateId};
use seqmon_codegen::diagnostic::printable;
use seqmon_codegen::model::Model;

/// The most lines of a state's label.
const TERM_LINES: usize = 16;

/// The automaton of `model` as a `digraph` called `title`.
pub fn dot(title: &str, model: &Model, Explored { nfa, terms }: &Explored) -> String {
    let mut lines = vec![
        format!("digraph \"{}\" {{", escaped(title)),
        "  node [shape=box, style=rounded, fontname=\"monospace\", fontsize=10];".to_owned(),
        "  edge [fontname=\"monospace\", fontsize=11];".to_owned(),
        "  start [shape=point, width=0.12];".to_owned(),
        "  start -> 0;".to_owned(),
    ];
    for (state, &term) in nfa.state_ids().zip(terms) {
        let label: String =
            model.lines(term, TERM_LINES).iter().map(|line| escaped(line) + "\\l").collect();
        let label = if label.is_empty() { "∅" } else { &label };
        let border = if nfa.is_accepting(state) { ", peripheries=2" } else { "" };
        lines.push(format!("  {state} [label=\"{label}\"{border}];"));
        let mut labels: BTreeMap<StateId, Vec<String>> = BTreeMap::new();
        for edge in nfa.edges(state) {
            labels
                .entry(edge.to)
                .or_default()
                .push(escaped(&model.alphabet[model.action(edge.letter)].name));
        }
        lines.extend(labels.iter().map(|(to, names)| {
            format!("  {state} -> {to} [label=\" {} \"];", names.join(" \\n "))
        }));
    }
    lines.join("\n") + "\n}\n"
}

fn escaped(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
