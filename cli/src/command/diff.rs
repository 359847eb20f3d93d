//! `seqmon diff`.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use seqmon_codegen::limits;
use seqmon_codegen::read::Reader;
use seqmon_host::diff::{Difference, Only};
use seqmon_host::render::{self, Style};
use serde_json::json;

use crate::failure::{Failure, Status};
use crate::files::{self, Spec};
use crate::{json, output};

#[derive(Args)]
pub(super) struct Diff {
    /// A specification, in any format
    #[arg(value_hint = ValueHint::FilePath)]
    old: PathBuf,
    /// The one to compare it with
    #[arg(value_hint = ValueHint::FilePath)]
    new: PathBuf,
    /// Compare only these lifelines, in place of each specification's own view
    #[arg(long, value_name = "A,B")]
    view: Option<String>,
    /// The limit on explored states
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=limits::STATES_CEILING as u64))]
    max_states: Option<u64>,
    /// Write one line of JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(reader: &mut Reader, args: &Diff) -> Result<Status, Failure> {
    files::one_stdin([&args.old, &args.new])?;
    let mut read = |path: &PathBuf| {
        reader.warnings.clear();
        let spec =
            Spec { spec: path.clone(), view: args.view.clone(), max_states: args.max_states };
        files::read(reader, &spec)
    };
    let old = read(&args.old)?;
    let new = read(&args.new)?;
    let difference = {
        let _spinner = output::spinner("comparing");
        Difference::between(&old, &new)?
    };
    let mut text = String::new();
    if args.json {
        let run = |only: &Only| {
            only.run.as_ref().map(|run| Vec::from_iter(run.steps.iter().map(ToString::to_string)))
        };
        let mut object = json!({
            "equal": difference.is_none(),
            "only_old": run(&difference.old),
            "only_new": run(&difference.new),
        });
        let timing = [&difference.old, &difference.new]
            .map(|only| Vec::from_iter(only.timing.iter().map(|timing| &timing.text)));
        if timing.iter().any(|texts| !texts.is_empty()) {
            object["timing"] = json!({"only_old": timing[0], "only_new": timing[1]});
        }
        let sides = [("only_old", &difference.old), ("only_new", &difference.new)];
        let undecided = sides.iter().filter(|(_, only)| only.is_undecided).map(|&(field, _)| field);
        let undecided = Vec::from_iter(undecided);
        if !undecided.is_empty() {
            object["undecided"] = json!(undecided);
        }
        text = json::line(&object);
    } else if difference.is_none() {
        text.push_str("the two have the same traces and timing\n");
    } else {
        let only_old = difference.old.explain("OLD", &new, "NEW")?;
        for found in only_old.iter().chain(&difference.new.explain("NEW", &old, "OLD")?) {
            text += &(render::explanation(found, &reader.sources, Style::Coloured) + "\n");
        }
    }
    output::print(&text)?;
    Ok(if difference.is_none() { Status::Success } else { Status::Violation })
}
