seqmon::interaction! {
    Bus {
        lifelines mcu, sensor;
        messages read, sample;
        mcu -> sensr: read;
        sensor -> mcu: smaple;
    }

    View {
        view muc;
        coreg(radio) { mcu!read; } and { mcu?sample; }
    }

    Twins {
        mcu!read_all;
        mcu!readAll;
    }
}

fn main() {
    let mut monitor = seqmon::Monitor::<Bus>::new();
    monitor.observe(Bus::McuSendsRead).unwrap();
}
