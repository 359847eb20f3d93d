monitor!(sample_seqmon, {}, "../models/lock1.seq");
regex!(sample_dense, dense, dense::DFA<&[u32]>, b"");

/// Hands each contender to `meter`.
pub fn measure_all(meter: &mut impl Meter) {
    sample_seqmon::measure(meter, &[0, 0, 1]);
    sample_dense::measure(meter, &[]);
}
