//! The SD card example against QEMU's card.

use seqmon_tests::root;
use seqmon_tests::sdcard::{protocol, session};

use crate::{assert_has, seqmon};

#[test]
fn a_normal_run_is_clean_and_a_flipped_bit_shows_the_missing_cmd12() {
    let session = session();
    let (normal, damaged) = session.console.split_once("The line flips").unwrap();
    assert_eq!(normal.matches("Ok(())").count(), 4, "{normal}");
    assert_has(normal, &["reports: 0"]);
    assert_eq!(session.card[..2048], [[1; 512], [2; 512], [3; 512], [0; 512]].concat());
    assert_has(damaged, &["CrcError", "reports: 1"]);
    let spec = protocol();
    let done =
        seqmon(root(), &["decode".as_ref(), spec.as_os_str(), session.capture.as_os_str()], "");
    assert_has(
        &done.stdout,
        &["unexpected `mcu!cmd18`", "expected `mcu!cmd12`", "after `mcu?bad_crc`"],
    );
}
