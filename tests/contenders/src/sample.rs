monitor!(sample_seqmon, {}, "../models/lock1.seq");

/// Hands each contender to `meter`.
pub fn measure_all(meter: &mut impl Meter) {
    sample_seqmon::measure(meter, &[0, 0, 1]);
}
