//! The parts of the `seqmon` command. They are a library only so that tests and fuzzers can call
//! them: the interface may change in any release.

pub mod diagram;
