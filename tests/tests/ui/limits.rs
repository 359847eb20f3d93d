seqmon::interaction! {
    Bus {
        loop weak { mcu -> sensor: read; }
    }

    Counted {
        loop 1000000 { mcu!read; }
    }

    Product {
        loop 1000 { loop 1000 { mcu!read; } }
    }

    #[seqmon(max_states = 20)]
    Wide {
        par { a -> hub: m; } and { b -> hub: m; } and { c -> hub: m; } and { d -> hub: m; }
    }
}

fn main() {
    let mut monitor = seqmon::Monitor::<Bus>::new();
    monitor.observe(Bus::McuSendsRead).unwrap();
}
