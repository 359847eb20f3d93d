seqmon::interaction! {
    Bus { include "absent.seq"; }

    Circular { include "circular.seq"; }
}

fn main() {
    let mut monitor = seqmon::Monitor::<Bus>::new();
    monitor.observe(Bus::McuSendsRead).unwrap();
}
