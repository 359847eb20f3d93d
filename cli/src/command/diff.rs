//! `seqmon diff`.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use seqmon_codegen::read::Reader;
use seqmon_host::diff::Difference;
use serde_json::{Value, json};

use crate::failure::{Failure, Status};
use crate::spec::Overrides;
use crate::{files, json, output};

#[derive(Args)]
pub(super) struct Diff {
    /// A specification, in any format
    #[arg(value_hint = ValueHint::FilePath)]
    old: PathBuf,
    /// The one to compare it with
    #[arg(value_hint = ValueHint::FilePath)]
    new: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
    /// Write one line of JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(reader: &mut Reader, args: &Diff) -> Result<Status, Failure> {
    files::one_stdin([&args.old, &args.new])?;
    let old = args.overrides.read(reader, &args.old)?;
    let new = args.overrides.read(reader, &args.new)?;
    let difference = {
        let _spinner = output::spinner("comparing");
        Difference::between(&old, &new)?
    };
    if !difference.has_actions {
        let message = "neither has a visible action, so nothing was compared";
        output::warn(message, Some("check the view, and any `hide`"));
    }
    output::print(&if args.json {
        json::line(&object(&difference))
    } else if difference.is_none() {
        "the two have the same traces and timing\n".to_owned()
    } else {
        let mut found = difference.old.explain("OLD", &new, "NEW")?;
        found.extend(difference.new.explain("NEW", &old, "OLD")?);
        found.iter().map(|one| output::explanation(&reader.sources, one)).collect()
    })?;
    Ok(if difference.is_none() { Status::Success } else { Status::Violation })
}

fn object(difference: &Difference) -> Value {
    let sides = [("only_old", &difference.old), ("only_new", &difference.new)];
    let mut object = json!({ "equal": difference.is_none() });
    for (field, only) in sides {
        let steps = only.run.as_ref().map(|run| run.steps.iter().map(ToString::to_string));
        object[field] = json!(steps.map(Vec::from_iter));
    }
    if sides.iter().any(|(_, only)| !only.timing.is_empty()) {
        for (field, only) in sides {
            object["timing"][field] = only.timing.iter().map(|it| it.text.as_str()).collect();
        }
    }
    let undecided = sides.iter().filter(|(_, only)| only.is_undecided).map(|&(field, _)| field);
    let undecided = Vec::from_iter(undecided);
    if !undecided.is_empty() {
        object["undecided"] = json!(undecided);
    }
    object
}
