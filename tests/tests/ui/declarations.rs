seqmon::interaction! {
    Interrupted {
        try { mcu!read; }
        mcu?sample;
        catch { mcu!reset; }
        partial(mcu!read, mcu?sample);
        opt { ignore mcu?ring; }
        never mcu?*;
        distinct lifelines;
        message hello;
        key id, channel;
        mcu!publish(17);
        after mcu!publish(id) expect mcu?ack within 1 s;
        after mcu!reset forbid mcu!read within 1 s;
    }

    NoKey { mcu -> broker: publish(id); }

    Uneven { key id; mcu!publish(id); mcu?ack(number); mcu!publish; }

    Contradictory { ignore mcu?ring; hide mcu?ring; never mcu!read; hide mcu?*; mcu!read; }

    Timed {
        hide mcu!log;
        never mcu?garbage;
        after mcu!log expect mcu?garbage within 1 ms;
        mcu!log; mcu!read;
    }

    Peers { distinct peers; mcu -> flash: on; mcu -> radio: on; mcu!on_to_flash; }
}

fn main() {
    let mut monitor = seqmon::Monitor::<Timed>::new();
    monitor.observe(Timed::McuReceivesGarbage).unwrap();
    let _ = (NoKey::McuSendsPublish, Interrupted::McuSendsRead);
}
