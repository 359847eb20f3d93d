//! The benchmark: seqmon's layouts beside their peers. `docs/performance.md` has the method.

pub mod c;
mod contenders;
pub mod generation;
pub mod logs;
mod measure;
mod peers;
pub mod shipped;
mod stepping;

pub use contenders::{Contender, Entry};
pub use measure::{Figures, on_board, on_host};

use std::collections::BTreeMap;
use std::path::Path;

use crate::plot;

/// A `par` of `count` independent exchanges.
pub fn exchanges(count: usize) -> String {
    let exchange = |at: usize| {
        format!("{{ loop {{ client{at} -> server{at}: ask; server{at} -> client{at}: answer; }} }}")
    };
    format!("par {}", (0..count).map(exchange).collect::<Vec<_>>().join(" and "))
}

/// Plots flash against instructions, a panel for each of `models`.
pub fn plot(path: &Path, models: &[&'static str], figures: &BTreeMap<String, Figures>) {
    let shown: Vec<Contender> =
        Contender::ALL.into_iter().filter(|&contender| contender != Contender::Dfa).collect();
    let panel = |&model: &&'static str| {
        let point = |&contender: &Contender| {
            let figures = figures.get(&Entry { model, contender }.symbol());
            figures.map(|figures| (figures.flash_bytes as f64, figures.mean)).into_iter().collect()
        };
        (model.to_owned(), shown.iter().map(point).collect())
    };
    let names: Vec<&str> = shown.iter().map(|contender| contender.title()).collect();
    let panels: Vec<plot::Panel> = models.iter().map(panel).collect();
    plot::scatter(path, ["flash, bytes", "instructions per action"], &names, &panels)
        .expect("the plot can be written");
}
