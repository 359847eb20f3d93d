seqmon::interaction! {
    Bus { include "absent.seq"; }

    // The crate's root is the folder that trybuild makes, four levels below the checkout.
    Circular { include "../../../../tests/tests/ui/circular.seq"; }
}

fn main() {
    let mut monitor = seqmon::Monitor::<Bus>::new();
    monitor.observe(Bus::McuSendsRead).unwrap();
}
