//! The taps on the boards. Their contracts are tested in `core/tests/tap`.

use seqmon_tests::board::Board;
use seqmon_tests::process::run;

#[test]
fn each_tap_builds_alone_and_cannot_panic_where_there_is_no_compare_and_swap() {
    let features =
        ["embedded-hal", "embedded-hal-async", "embedded-io", "embedded-io-async", "embedded-can"];
    for board in [Board("m0"), Board("riscv")] {
        for feature in features {
            let args = ["build", "--quiet", "--locked", "--release", "--package", "features"];
            let built = run(board.cross("cargo").args(args).args(["--features", feature]));
            assert_eq!((built.status, &*built.stderr), (Some(0), ""), "{board:?} with {feature}");
        }
        board.image("test-firmware", "no_panic_taps", &[]);
    }
}
