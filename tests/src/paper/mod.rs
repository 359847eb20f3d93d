//! The baselines of the paper's experiments. None uses the compiler's semantics or its automata
//! constructions, beyond what the paper itself prescribes, so they double as oracles.

pub mod analysis;
mod compositional;
mod kameda_weiner;
mod nfa;
mod unsimplified;

pub use compositional::compositional;
pub use kameda_weiner::minimal_nfa;
pub use nfa::minimal_dfa;
pub use unsimplified::unsimplified;
