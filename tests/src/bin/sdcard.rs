//! `./run demo sdcard`.

use std::ffi::OsString;
use std::process::ExitCode;

use seqmon_tests::sdcard::{protocol, session};

fn main() -> ExitCode {
    println!("== The unmodified embedded-sdmmc 0.9.0, on QEMU's SD card");
    let session = session();
    println!("{}\n== The report, through `seqmon decode`", session.console);
    let args: [OsString; 4] =
        ["seqmon".into(), "decode".into(), protocol().into(), session.capture.into()];
    if seqmon_cli::main(args) != ExitCode::from(1) {
        return ExitCode::FAILURE;
    }
    println!(
        "\nThe driver returned the CRC error without sending CMD12, so the card was still sending \
         blocks\nwhen the next read began. docs/testing.md has more."
    );
    ExitCode::SUCCESS
}
