//! Trace analysis on the terms against analysis on the NFA.

use std::path::Path;
use std::time::Instant;

use seqmon_codegen::model::ActionId;
use seqmon_host::run::{Method, Run};
use seqmon_host::walk::Ending;

use crate::plot;
use crate::spec::{Spec, model_path};

/// The order of the series, which is that of the paper's columns.
const SERIES: [&str; 4] = ["terms, valid", "NFA, valid", "terms, faulty", "NFA, faulty"];
const SHORTEST: u64 = 250;
const TRIES: usize = 3;

/// The lengths and microseconds of each trace, by series.
pub struct Timings(Vec<Vec<(f64, f64)>>);

impl Timings {
    /// Times `traces` valid traces of up to `longest` actions, and each with a wrong action after it.
    pub fn measure(model: &str, traces: u64, longest: u64) -> Self {
        let spec = Spec::open(&model_path(model));
        let mut runs = [Method::Direct, Method::Automaton]
            .map(|method| Run::new(&spec.0, method).expect("it compiles"));
        let mut series = vec![Vec::new(); SERIES.len()];
        for seed in 0..traces {
            let valid = spec.walk(
                SHORTEST + (longest - SHORTEST) * seed / (traces - 1),
                Ending::Prefix,
                seed,
            );
            analyse(&mut runs[1], &valid);
            let expected = runs[1].standing().expected;
            let wrong = (0..)
                .map(ActionId::new)
                .find(|&action| expected.iter().all(|site| site.action != action));
            let faulty: Vec<ActionId> = valid.iter().copied().chain(wrong).collect();
            for (at, points) in series.iter_mut().enumerate() {
                let trace = if at < 2 { &valid } else { &faulty };
                let time = |_| {
                    let began = Instant::now();
                    assert_eq!(analyse(&mut runs[at % 2], trace), valid.len(), "the methods agree");
                    began.elapsed()
                };
                points.push((
                    trace.len() as f64,
                    (0..TRIES).map(time).min().unwrap_or_default().as_secs_f64() * 1e6,
                ));
            }
        }
        Self(series)
    }

    /// The actions per second of each series.
    pub fn rates(&self) -> Vec<f64> {
        let total = |points: &[(f64, f64)], axis: fn(&(f64, f64)) -> f64| {
            points.iter().map(axis).sum::<f64>()
        };
        self.0
            .iter()
            .map(|points| total(points, |point| point.0) / total(points, |point| point.1) * 1e6)
            .collect()
    }
}

/// The number of actions that fit.
fn analyse(run: &mut Run, trace: &[ActionId]) -> usize {
    run.reset();
    trace.iter().take_while(|&&action| run.step(action).expect("it is within the limits")).count()
}

/// Plots time against length, a panel for each model.
pub fn plot(path: &Path, timings: Vec<(&str, Timings)>) {
    let panels: Vec<plot::Panel> =
        timings.into_iter().map(|(model, timings)| (model.to_owned(), timings.0)).collect();
    plot::scatter(path, ["actions", "microseconds"], &SERIES, &panels)
        .expect("the plot can be written");
}
