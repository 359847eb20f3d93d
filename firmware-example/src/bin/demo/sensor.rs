//! A model of a temperature sensor on a serial bus, since the emulated boards have none in common.

pub const CONFIGURE: u8 = 0x01;
pub const READ: u8 = 0x02;
pub const RESET: u8 = 0x03;
pub const STATUS_FAULT: u8 = 0x80;

pub struct Sensor {
    is_converting: bool,
    conversions: u16,
    failing_conversion: u16,
    status: u8,
    centidegrees: u16,
}

impl Sensor {
    /// A sensor whose conversion with this number, from 1, fails and stops it until it is reset.
    pub const fn failing_at(failing_conversion: u16) -> Self {
        Self {
            is_converting: false,
            conversions: 0,
            failing_conversion,
            status: 0,
            centidegrees: 0,
        }
    }

    pub fn write(&mut self, command: u8) {
        match command {
            CONFIGURE | RESET => self.is_converting = true,
            READ if self.is_converting => {
                self.conversions += 1;
                if self.conversions == self.failing_conversion {
                    (self.status, self.is_converting) = (STATUS_FAULT, false);
                } else {
                    self.centidegrees = 2100 + 25 * self.conversions;
                }
            }
            _ => {}
        }
    }

    /// The status, which reading clears, and the last value.
    pub fn read(&mut self) -> [u8; 3] {
        let [high, low] = self.centidegrees.to_be_bytes();
        [core::mem::take(&mut self.status), high, low]
    }
}
