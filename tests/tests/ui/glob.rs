seqmon::interaction! {
    pub Bus { mcu -> sensor; }
}

use Bus::*;

fn main() {
    let _ = [McuSendsRead, SensorReceivesRead];
}
