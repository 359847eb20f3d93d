seqmon::interaction! {
    Bus {
        view mcu;
        after mcu!raed expect sensor?read within 10 ms;
        mcu -> sensor: read;
    }

    Misspelt {
        after mcu!read expect mcu?sample within 10 min;
        after mcu!read expect mcu?sample within 0 ms;
        after mcu!read expect mcu?sample within 0.5 us;
        after mcu!read mcu?sample within 1 s;
    }
}

fn main() {
    let mut monitor = seqmon::Monitor::<Bus>::new();
    monitor.observe(Bus::McuSendsRead).unwrap();
}
