//! `seqmon stats`.

use clap::Args;
use seqmon_codegen::compiled::Compiled;
use seqmon_codegen::diagnostic::printable;
use seqmon_codegen::layout::Size;
use seqmon_codegen::read::{Document, Reader};
use seqmon_codegen::source::Sources;
use seqmon_codegen::syntax::{Name, Target};
use seqmon_host::stats::Figures;
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::spec::{Spec, Tables};
use crate::{json, output};

#[derive(Args)]
pub(super) struct Stats {
    #[command(flatten)]
    spec: Spec,
    /// Write one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    tables: Tables,
}

pub(super) fn run(reader: &mut Reader, args: &Stats) -> Result<(), Failure> {
    let mut document = args.spec.read(reader)?;
    args.tables.apply(&mut document.options);
    let figures = {
        let _spinner = output::spinner("compiling");
        Figures::new(&document)?
    };
    output::diagnose(&reader.sources, &figures.warnings);
    let text = if args.json {
        json::line(&object(&figures, &document, &reader.sources))
    } else {
        text(&figures, &document) + "\n"
    };
    output::write(None, &text)
}

fn object(figures: &Figures, document: &Document, sources: &Sources) -> Value {
    let alphabet = &figures.model.alphabet;
    let chosen = figures.chosen.as_ref();
    let tables = chosen.map(|compiled| &compiled.tables);
    let layouts = figures.layouts.iter().map(|(layout, tables)| {
        let cost = tables.as_ref().map(|tables| json!({ "table_bytes": tables.cost.table_bytes, "ram_bytes": tables.cost.ram_bytes }));
        (layout.name().to_owned(), json!(cost))
    });
    json!({
        "name": document.name.text,
        "lifelines": alphabet.lifelines,
        "actions": alphabet.visible().iter().map(|action| &action.name).collect::<Vec<_>>(),
        "nfa_states": figures.nfa_s.map(|size| size.states),
        "nfa_transitions": figures.nfa_s.map(|size| size.transitions),
        "dfa_states": figures.dfa_states,
        "layout": tables.map(|tables| tables.layout().name()),
        "table_bytes": tables.map(|tables| tables.cost.table_bytes),
        "ram_bytes": tables.map(|tables| tables.cost.ram_bytes),
        "reason": chosen.map(|compiled| &compiled.reason),
        "fingerprint": chosen.map(|compiled| format!("{:08x}", compiled.fingerprint)),
        "layouts": layouts.collect::<serde_json::Map<_, _>>(),
        "arrows": arrows(document, sources),
    })
}

/// One entry for each receiver of each arrow.
fn arrows(document: &Document, sources: &Sources) -> Vec<Value> {
    let mut entries = Vec::new();
    for (pos, arrow) in document.spec.arrows() {
        let ends: Vec<Option<&Name>> = match &arrow.to {
            Target::Outside => vec![None],
            Target::Local => vec![arrow.from.as_ref()],
            Target::Lifelines(names) => names.iter().map(Some).collect(),
        };
        let file = sources.file(pos.file);
        let message = &arrow.message.text;
        entries.extend(ends.into_iter().map(|to| {
            json!({
                "from": arrow.from.as_ref().map(|name| &name.text),
                "to": to.map(|name| &name.text),
                "message": message,
                "line": file.map(|file| file.line_column(pos.start).0),
                "file": file.map(|file| file.path.to_string_lossy()),
                "label": document.spec.labels.messages.get(message).unwrap_or(message),
            })
        }));
    }
    entries
}

fn text(figures: &Figures, document: &Document) -> String {
    const PAST: &str = "past the limit";
    let alphabet = &figures.model.alphabet;
    let viewed = alphabet
        .viewed
        .iter()
        .filter_map(|lifeline| alphabet.lifelines.get(usize::from(lifeline)).cloned());
    let view =
        document.spec.view.as_ref().map_or(String::new(), |_| {
            format!(" (view: {})", viewed.collect::<Vec<_>>().join(", "))
        });
    let nfa = figures.nfa_s.map_or(PAST.to_owned(), |Size { states, transitions }| {
        format!("{states} states, {transitions} transitions")
    });
    let labels = &document.spec.labels;
    let lifelines = alphabet.lifelines.iter().map(|name| match labels.lifelines.get(name) {
        Some(label) => format!("{name} {}", quoted(label)),
        None => name.clone(),
    });
    let mut lines = vec![
        format!("interaction  {}", document.name.text),
        format!("lifelines    {}{view}", Vec::from_iter(lifelines).join(", ")),
        format!("NFA          {nfa}"),
        format!(
            "minimal DFA  {}",
            figures.dfa_states.map_or(PAST.to_owned(), |states| format!("{states} states"))
        ),
        String::new(),
        "layout    table bytes  RAM bytes  instructions (estimate)".to_owned(),
    ];
    for (layout, tables) in &figures.layouts {
        lines.push(tables.as_ref().map_or(format!("{layout:9} {PAST}"), |tables| {
            let cost = tables.cost;
            format!(
                "{layout:9} {:11}  {:9}  {:12}  {}",
                cost.table_bytes,
                cost.ram_bytes,
                cost.instructions,
                tables.summary()
            )
        }));
    }
    if let Some(Compiled { tables, reason, fingerprint, .. }) = &figures.chosen {
        lines.push(String::new());
        lines.push(format!(
            "chosen       {}, with {} bytes of tables: {reason}",
            tables.layout(),
            tables.cost.table_bytes
        ));
        lines.push(format!("fingerprint  {fingerprint:08x}"));
    }
    lines.extend([String::new(), format!("{} actions", alphabet.visible().len())]);
    let width = alphabet
        .visible()
        .iter()
        .map(|action| action.name.chars().count())
        .max()
        .unwrap_or(0)
        .min(48);
    for action in alphabet.visible() {
        let label =
            labels.messages.get(&action.message).map(|label| format!("  {}", quoted(label)));
        lines.push(format!(
            "  {:width$}  {}{}",
            action.name,
            alphabet.variant(action),
            label.unwrap_or_default()
        ));
    }
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}

/// A label as a `message` or a `lifeline` declaration takes it.
fn quoted(label: &str) -> String {
    format!("\"{}\"", label.replace('\n', " ").replace('\\', "\\\\").replace('"', "\\\""))
}
