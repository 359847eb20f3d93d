seqmon::interaction! {
    #[seqmon(layuot = dfa, optimize = fast, max_states = 0, resync, resync, crate = "seqmon")]
    Bus { mcu!read; }

    #[seqmon(max_flash = 1)]
    Tight { loop { mcu!read; mcu?sample; } }

    enum Wrong { mcu!read; }
}

fn main() {
    let mut monitor = seqmon::Monitor::<Bus>::new();
    monitor.observe(Bus::McuSendsRead).unwrap();
}
