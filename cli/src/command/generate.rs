//! `seqmon generate`.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use seqmon_codegen::model::Model;
use seqmon_codegen::read::Reader;
use seqmon_host::generate::{Generated, Generator, Written};
use seqmon_host::walk::Ending;
use seqmon_host::words::counted;

use crate::failure::Failure;
use crate::spec::Spec;
use crate::{files, output};

#[derive(Args)]
pub(super) struct Generate {
    #[command(flatten)]
    spec: Spec,
    /// The number of actions. If no run has that many, the nearest length is taken
    #[arg(long, short = 'n', default_value_t = 40, value_name = "N")]
    length: u64,
    /// The same seed gives the same traces
    #[arg(long, default_value_t = 0, value_name = "N")]
    seed: u64,
    /// Stop only where the diagram may end
    #[arg(long)]
    complete: bool,
    /// Make one of the actions a violation
    #[arg(long)]
    fault: bool,
    /// The number of traces, which go to 1.trace, 2.trace and so on in the --output folder
    #[arg(long, value_name = "N", requires = "output", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
    /// Make a few valid traces that together reach every action of the diagram
    #[arg(long, requires = "output", conflicts_with_all = ["length", "fault", "count"])]
    cover: bool,
    /// Write to this file, or with --count or --cover to this folder, not to standard output
    #[arg(long, short, value_name = "PATH")]
    output: Option<PathBuf>,
}

pub(super) fn run(reader: &mut Reader, args: &Generate) -> Result<(), Failure> {
    let document = args.spec.read(reader)?;
    files::not_an_input(args.output.as_deref(), &reader.sources, &[])?;
    let path = args.output.as_deref().filter(|path| !files::is_dash(path));
    if args.cover {
        let traces = seqmon_host::cover::tour(&document)?;
        let folder = make_folder(path)?;
        for (number, actions) in (1..).zip(&traces) {
            output::write(
                Some(&folder.join(format!("{number}.trace"))),
                &(actions.join("\n") + "\n"),
            )?;
        }
        output::note(&format!("wrote {}", counted(traces.len() as u64, "trace")));
        return Ok(());
    }
    let ending = if args.complete { Ending::Complete } else { Ending::Prefix };
    let generator = Generator::new(&document, args.length, ending)?;
    let generate = |number: u64, path: Option<&Path>| {
        let seed = u128::from(args.seed) << 64 | u128::from(number) << 8;
        let mut trace = if args.fault { generator.faulty(seed)? } else { generator.valid(seed) };
        match write(generator.model(), &mut trace, path) {
            Ok(()) => report(args, path, &trace),
            Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {}
            Err(failure) => return Err(failure),
        }
        Ok(())
    };
    let Some(count) = args.count else { return generate(1, path) };
    let folder = make_folder(path)?;
    (1..=count)
        .try_for_each(|number| generate(number, Some(&folder.join(format!("{number}.trace")))))
}

fn make_folder(path: Option<&Path>) -> Result<&Path, Failure> {
    let folder = path.ok_or_else(|| {
        Failure::input("several traces cannot go to standard output", "give --output a folder")
    })?;
    std::fs::create_dir_all(folder).map_err(|error| Failure::file("make", folder, &error))?;
    Ok(folder)
}

/// Writes the trace, an action a line.
fn write(model: &Model, trace: &mut Generated, path: Option<&Path>) -> Result<(), Failure> {
    let failed = |error: io::Error| match path {
        Some(path) => Failure::file("write", path, &error),
        None => Failure::Output(error),
    };
    let mut file: BufWriter<Box<dyn Write>> = BufWriter::new(match path {
        Some(path) => Box::new(File::create(path).map_err(failed)?),
        None => Box::new(io::stdout().lock()),
    });
    let progress = output::progress(trace.left());
    while let Some(Written { action, key }) = trace.next_action()? {
        let name = model.alphabet[action].name.as_bytes();
        file.write_all(name).map_err(failed)?;
        match key {
            Some(key) => writeln!(file, "({key})"),
            None => file.write_all(b"\n"),
        }
        .map_err(failed)?;
        if trace.count().is_multiple_of(1 << 16) {
            progress.set_position(trace.count());
        }
    }
    file.flush().map_err(failed)
}

fn report(args: &Generate, path: Option<&Path>, trace: &Generated) {
    let run = path.map_or("the run".to_owned(), |path| format!("`{}`", path.display()));
    if trace.count() != args.length {
        output::note(&format!(
            "{run} has {}, the nearest to {} that was found",
            counted(trace.count(), "action"),
            args.length
        ));
    }
    if let Some(index) = trace.fault_index() {
        output::note(&format!("counting from 0, {run} has its fault at index {index}"));
    }
}
