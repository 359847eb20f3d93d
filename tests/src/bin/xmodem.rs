//! `./run demo xmodem`.

use std::ffi::OsString;
use std::process::ExitCode;

use seqmon_tests::xmodem::{Line, protocol, transfer};

fn main() -> ExitCode {
    let scenes = [
        (Line::Clean, "A clean line", true, 0),
        (Line::Damages, "One block is damaged, which the protocol allows for", true, 0),
        (Line::Stalls, "The sender stalls in the middle of a block", true, 1),
        (
            Line::EndsEarly,
            "The end of the file comes where a damaged block should come again",
            false,
            1,
        ),
    ];
    let mut is_as_expected = true;
    for (line, title, is_whole, status) in scenes {
        println!("\n== {title}");
        let transfer = transfer(line);
        let file = if transfer.is_accepted { "accepted" } else { "refused" };
        println!(
            "The file was {file}. Blocks sent again: {}. The second UART, through `seqmon decode`:",
            transfer.repeats
        );
        let args: [OsString; 4] =
            ["seqmon".into(), "decode".into(), protocol().into(), transfer.capture.into()];
        is_as_expected &= seqmon_cli::main(args) == ExitCode::from(status)
            && transfer.is_whole == is_whole
            && transfer.is_accepted == is_whole;
    }
    if is_as_expected { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
