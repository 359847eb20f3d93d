//! The driver of a temperature sensor. Each transfer tells the monitor what it was.

use seqmon::{Monitor, Violation};

use crate::sensor::{self, Sensor};

seqmon::interaction! {
    /// The microcontroller's side of the sensor bus.
    #[seqmon(layout = bitset)]
    pub Bus {
        view mcu;
        mcu -> sensor: configure;
        loop {
            mcu -> sensor: read;
            alt {
                sensor -> mcu: sample;
            } else {
                sensor -> mcu: fault;
                mcu -> sensor: reset;
            }
        }
    }
}

/// What the driver does when the sensor reports a fault.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnFault {
    /// Clears the fault, then reads again.
    Reset,
    /// Just reads again. This is the bug: the sensor answers, but with a stale value.
    Retry,
}

pub struct Driver {
    sensor: Sensor,
    on_fault: OnFault,
    monitor: Monitor<Bus>,
}

impl Driver {
    pub const fn new(sensor: Sensor, on_fault: OnFault) -> Self {
        Self { sensor, on_fault, monitor: Monitor::new() }
    }

    pub fn monitor(&self) -> &Monitor<Bus> {
        &self.monitor
    }

    pub fn configure(&mut self) -> Result<(), Violation<Bus>> {
        self.monitor.observe(Bus::McuSendsConfigure)?;
        self.sensor.write(sensor::CONFIGURE);
        Ok(())
    }

    /// The temperature, in hundredths of a degree Celsius.
    pub fn sample(&mut self) -> Result<u16, Violation<Bus>> {
        loop {
            self.monitor.observe(Bus::McuSendsRead)?;
            self.sensor.write(sensor::READ);
            let [status, high, low] = self.sensor.read();
            if status & sensor::STATUS_FAULT == 0 {
                self.monitor.observe(Bus::McuReceivesSample)?;
                return Ok(u16::from_be_bytes([high, low]));
            }
            self.monitor.observe(Bus::McuReceivesFault)?;
            if self.on_fault == OnFault::Reset {
                self.monitor.observe(Bus::McuSendsReset)?;
                self.sensor.write(sensor::RESET);
            }
        }
    }
}
