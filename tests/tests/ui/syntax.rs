seqmon::interaction! {
    Bus {
        mcu -> sensor;
        mcu -> sensor read;
        mcu => sensor: read;
        alt { mcu!read; }
        par { mcu!read; } else { mcu?sample; }
        strict { mcu!read; }
        lopp { mcu!read; }
        else { mcu!read; }
        loop 3..=1 { mcu!read; }
        loop 1..3 { mcu!read; }
        loopS(mcu!read, mcu?sample);
        opt { view mcu; }
        view mcu;
        view sensor;
        mcu!read
        mcu?sample;
    }
}

fn main() {
    let mut monitor = seqmon::Monitor::<Bus>::new();
    monitor.observe(Bus::McuSendsRead).unwrap();
}
