seqmon::interaction! {
    pub Bus { loop 1000 { loop 1000 { mcu -> sensor: read; } } }
}

use Bus::*;

fn main() {
    let _ = [McuSendsRead, SensorReceivesRead].map(|action| seqmon::Monitor::new().observe(action));
}
