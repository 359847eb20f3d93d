seqmon::interaction! {
    Bus {
        loop { par { mcu!read; break; } and { mcu?sample; } }
    }

    Unknown {
        fragment poll { mcu!read; }
        ref pol;
    }

    Recursive {
        fragment poll { mcu!read; opt { ref poll; } }
        ref poll;
    }

    Twice {
        fragment poll { mcu!read; }
        fragment poll { mcu?sample; }
    }
}

fn main() {
    let mut monitor = seqmon::Monitor::<Bus>::new();
    monitor.observe(Bus::McuSendsRead).unwrap();
}
