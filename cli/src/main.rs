//! The `seqmon` command.

fn main() -> std::process::ExitCode {
    seqmon_cli::main(std::env::args_os())
}
