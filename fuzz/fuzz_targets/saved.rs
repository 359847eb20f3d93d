//! Saved monitors. What is restored must save to the same bytes, and be able to go on or end.

#![no_main]

use seqmon::{Interaction, Monitor};

seqmon::interaction! {
    #[seqmon(layout = bitset)] Bitset { include "../tests/models/hr.seq"; }
    #[seqmon(layout = dfa)] Displaced { include "../tests/models/locks4.seq"; }
    #[seqmon(optimize = speed)] Linked { include "../tests/models/abp.seq"; }
    #[seqmon(layout = factored)] Factored { include "../tests/models/locks4.seq"; }
    Packed { include "../tests/models/bus.seq"; }
}

fn restore<I: Interaction>(bytes: &[u8]) -> Option<bool> {
    let _ = postcard::from_bytes::<Monitor<I>>(bytes);
    let mut saved = postcard::to_slice(&Monitor::<I>::new(), &mut [0; 64]).ok()?.to_vec();
    let (body, checksum) = saved.split_last_chunk_mut::<4>()?;
    body[5..].iter_mut().zip(bytes).for_each(|(own, &byte)| *own = byte);
    *checksum = seqmon_fuzz::CRC.checksum(body).to_le_bytes();
    let monitor: Monitor<I> = postcard::from_bytes(&saved).ok()?;
    assert_eq!(postcard::to_slice(&monitor, &mut [0; 64]).ok()?, saved);
    Some(monitor.is_complete() | (monitor.expected().count() > 0))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Factors' states are checked one by one, so only the checksum keeps out a set that no run has.
    restore::<Factored>(bytes);
    for restore in [restore::<Bitset>, restore::<Displaced>, restore::<Linked>, restore::<Packed>] {
        assert_ne!(restore(bytes), Some(false));
    }
});
