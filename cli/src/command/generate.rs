//! `seqmon generate`.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use oorandom::Rand64;
use seqmon_codegen::model::ActionId;
use seqmon_codegen::model::Model;
use seqmon_codegen::read::Reader;

use crate::args::Generate;
use crate::failure::Failure;
use crate::{output, subject};
use seqmon_host::run::{Method, Run};
use seqmon_host::walk::{Ending, Walk};

/// Runs that are tried for a place where some action does not fit.
const FAULT_TRIES: u128 = 20;

pub(super) fn run(reader: &mut Reader, args: &Generate) -> Result<(), Failure> {
    let document = subject::read(reader, &args.spec)?;
    subject::not_an_input(reader, args.output.as_deref())?;
    let model = Model::new(&document.spec, document.name.pos)?;
    let mut run = args.fault.then(|| Run::new(&document, Method::Direct)).transpose()?;
    let mut generate = |number: u64, path: Option<&Path>| {
        let seed = u128::from(args.seed) << 64 | u128::from(number) << 8;
        let (walk, fault) = match &mut run {
            Some(run) => faulty(&model, run, args, seed)?,
            None => (walk(&model, args, args.length, seed), None),
        };
        match write(&model, walk, fault, path) {
            Ok(length) => report(args, path, length, fault),
            Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {}
            Err(failure) => return Err(failure),
        }
        Ok(())
    };
    let path = args.output.as_deref().filter(|path| !subject::is_stdin(path));
    let (Some(count), Some(folder)) = (args.count, &args.output) else { return generate(1, path) };
    if path.is_none() {
        return Err(Failure::input(
            "several traces cannot go to standard output",
            "give --output a folder",
        ));
    }
    std::fs::create_dir_all(folder).map_err(|error| Failure::file("make", folder, &error))?;
    (1..=count)
        .try_for_each(|number| generate(number, Some(&folder.join(format!("{number}.trace")))))
}

/// An action that does not fit, and its index.
type Fault = (ActionId, u64);

fn walk(model: &Model, args: &Generate, length: u64, seed: u128) -> Walk {
    Walk::new(
        model.clone(),
        length,
        if args.complete { Ending::Complete } else { Ending::Prefix },
        seed,
    )
}

/// A valid run, and a fault to put into it.
fn faulty(
    model: &Model,
    run: &mut Run,
    args: &Generate,
    seed: u128,
) -> Result<(Walk, Option<Fault>), Failure> {
    let length = args.length.saturating_sub(1);
    let actions = model.alphabet.visible_ids();
    for seed in seed..seed + FAULT_TRIES {
        let mut trial = walk(model, args, length, seed);
        let mut random = Rand64::new(!seed);
        let earliest =
            if seed % 2 == 0 { random.rand_range(0..trial.left().saturating_add(1)) } else { 0 };
        run.reset()?;
        for index in 0.. {
            if index >= earliest {
                let expected = run.standing().expected;
                let wrong: Vec<ActionId> = actions
                    .clone()
                    .filter(|&action| expected.iter().all(|site| site.action != action))
                    .collect();
                if !wrong.is_empty() {
                    let action = wrong[random.rand_range(0..wrong.len() as u64) as usize];
                    return Ok((walk(model, args, length, seed), Some((action, index))));
                }
            }
            let Some(action) = trial.next_action()? else { break };
            run.step(action)?;
        }
    }
    Err(Failure::input(
        "no fault was found: each of the interaction's actions fitted at every point tried",
        "try a longer run",
    ))
}

/// Writes the run, an action a line, and returns its length.
fn write(
    model: &Model,
    mut walk: Walk,
    fault: Option<Fault>,
    path: Option<&Path>,
) -> Result<u64, Failure> {
    let failed = |error: io::Error| match path {
        Some(path) => Failure::file("write", path, &error),
        None => Failure::Output(error),
    };
    let mut file: BufWriter<Box<dyn Write>> = BufWriter::new(match path {
        Some(path) => Box::new(File::create(path).map_err(failed)?),
        None => Box::new(io::stdout().lock()),
    });
    let progress = output::progress(walk.left());
    let mut length = 0;
    loop {
        let action = match fault {
            Some((action, index)) if index == length => Some(action),
            _ => walk.next_action()?,
        };
        let Some(action) = action else { break };
        let name = model.alphabet.visible()[action.index()].name.as_bytes();
        file.write_all(name).and_then(|()| file.write_all(b"\n")).map_err(failed)?;
        length += 1;
        if length % (1 << 16) == 0 {
            progress.set_position(length);
        }
    }
    file.flush().map_err(failed)?;
    Ok(length)
}

fn report(args: &Generate, path: Option<&Path>, length: u64, fault: Option<Fault>) {
    let run = path.map_or("the run".to_owned(), |path| format!("`{}`", path.display()));
    if length != args.length {
        output::note(&format!(
            "{run} has {length} actions, the nearest to {} that was found",
            args.length
        ));
    }
    if let Some((_, index)) = fault {
        output::note(&format!("{run} has its fault at index {index}"));
    }
}
