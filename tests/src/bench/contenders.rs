//! Writes the source of the contenders for `tests/contenders`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use seqmon_codegen::layout::dfa_budget;
use seqmon_codegen::limits;
use seqmon_host::walk::Ending;

use super::{exchanges, peers};
use crate::board::{Board, M3};
use crate::spec::{Spec, model_path};
use crate::{scratch, write};

const RUN_ACTIONS: u64 = 2000;

/// A way to check a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contender {
    /// seqmon with no options.
    Default,
    /// `optimize = speed`.
    Speed,
    /// `layout = bitset`.
    Bitset,
    /// `layout = dfa`.
    Dfa,
    /// `layout = factored`.
    Factored,
    /// `match (state, action)`.
    Match,
    /// regex-automata's dense DFA.
    Dense,
    /// regex-automata's sparse DFA.
    Sparse,
    /// Ragel's `-G2`.
    RagelG2,
    /// Ragel's `-F1`.
    RagelF1,
}

impl Contender {
    /// Every contender, seqmon's first.
    pub const ALL: [Self; 10] = [
        Self::Default,
        Self::Speed,
        Self::Bitset,
        Self::Dfa,
        Self::Factored,
        Self::Match,
        Self::Dense,
        Self::Sparse,
        Self::RagelG2,
        Self::RagelF1,
    ];

    /// Its name in tables.
    pub fn title(self) -> &'static str {
        match self {
            Self::Default => "seqmon",
            Self::Speed => "seqmon, speed",
            Self::Bitset => "seqmon, bitset",
            Self::Dfa => "seqmon, dfa",
            Self::Factored => "seqmon, factored",
            Self::Match => "Rust match",
            Self::Dense => "regex-automata dense",
            Self::Sparse => "regex-automata sparse",
            Self::RagelG2 => "Ragel -G2",
            Self::RagelF1 => "Ragel -F1",
        }
    }
}

/// One contender on one model.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// A model of `tests/models`, or `parN` for [`exchanges`].
    pub model: &'static str,
    /// The contender.
    pub contender: Contender,
}

impl Entry {
    /// The name of its step function.
    pub fn symbol(&self) -> String {
        format!("{}_{:?}", self.model, self.contender).to_lowercase()
    }
}

/// Writes the contenders into a new folder, and returns it. Ragel's are left out for the host, and
/// where Ragel or the board's C compiler is missing.
pub(super) fn prepare(entries: &[Entry], board: Option<Board>) -> PathBuf {
    let folder = scratch(&format!("contenders-{}", board.map_or("host", |board| board.0)));
    let mut items = String::new();
    let mut calls = String::new();
    for model in entries.iter().map(|entry| entry.model).collect::<BTreeSet<&str>>() {
        let path = match model.strip_prefix("par") {
            Some(count) => write(
                &folder,
                &format!("{model}.seq"),
                exchanges(count.parse().expect("it is a count")),
            ),
            None => model_path(model),
        };
        let spec = Spec::open(&path);
        let walk = spec.walk(RUN_ACTIONS, Ending::Complete, 1);
        let run: Vec<usize> = walk.iter().map(|action| action.index()).collect();
        items += &format!("static {}: [u8; {}] = {run:?};\n", model.to_uppercase(), run.len());
        for entry in entries.iter().filter(|entry| entry.model == model) {
            if let Some(item) = source(entry, &spec, &path, &folder, board) {
                items += &(item + "\n");
                calls +=
                    &format!("{}::measure(meter, &{});\n", entry.symbol(), model.to_uppercase());
            }
        }
    }
    write(
        &folder,
        "contenders.rs",
        format!("{items}\npub fn measure_all(meter: &mut impl Meter) {{\n{calls}}}\n"),
    );
    folder
}

fn source(
    entry: &Entry,
    spec: &Spec,
    path: &Path,
    folder: &Path,
    board: Option<Board>,
) -> Option<String> {
    let name = entry.symbol();
    let monitor = |options: &str| format!("monitor!({name}, {{ {options} }}, {path:?});");
    let dfa = || {
        spec.nfa()
            .automaton
            .minimal_dfa(false, &mut dfa_budget(limits::STATES))
            .expect("it is within the limits")
    };
    let regex = |module: &str, kind: &str, tables: Vec<u8>| {
        format!(
            "regex!({name}, {module}, {kind}, include_bytes!({:?}));",
            write(folder, &format!("{name}.dfa"), tables)
        )
    };
    Some(match entry.contender {
        Contender::Default => monitor(""),
        Contender::Speed => monitor("optimize = speed"),
        Contender::Bitset => monitor("layout = bitset"),
        Contender::Dfa => monitor("layout = dfa"),
        Contender::Factored => monitor("layout = factored"),
        Contender::Match => peers::rust_match(&name, &dfa()),
        // regex-automata does not build without compare-and-swap.
        Contender::Dense | Contender::Sparse if board.is_some_and(|board| board != M3) => {
            return None;
        }
        Contender::Dense => regex("dense", "dense::DFA<&[u32]>", peers::dense(&dfa())),
        Contender::Sparse => regex("sparse", "sparse::DFA<&[u8]>", peers::sparse(&dfa())),
        Contender::RagelG2 => peers::ragel(&name, &dfa(), "-G2", folder, board?)?,
        Contender::RagelF1 => peers::ragel(&name, &dfa(), "-F1", folder, board?)?,
    })
}
