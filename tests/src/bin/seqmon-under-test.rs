//! The `seqmon` command under another name: Cargo builds only this package's binaries for its tests.

fn main() -> std::process::ExitCode {
    seqmon_cli::main(std::env::args_os())
}
