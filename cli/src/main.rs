//! The `seqmon` command.

fn main() -> std::process::ExitCode {
    seqmon_cli::main()
}
