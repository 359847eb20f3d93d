//! XMODEM-CRC as the bootloader sees it, and the monitor that watches it.

use seqmon::{Recovery, Shared, Watch};

use crate::mps2::Uptime;

seqmon::interaction! {
    /// A file transfer, from the receiver's side.
    #[seqmon(resync)]
    pub Xmodem {
        view boot;
        after boot?header expect boot?body within 2 s;
        after boot!ack expect boot?header | boot?eot | boot?cancel within 5 s;
        after boot?body expect boot!ack | boot!nak | boot!cancel within 1 s;

        // A block that is lost, cut short or damaged is asked for again.
        fragment retries {
            loop {
                opt {
                    host -> boot: header;
                    opt { host -> boot: body; }
                }
                boot -> host: nak;
            }
        }

        loop 1.. { boot -> host: invite; }
        loop {
            ref retries;
            host -> boot: header;
            host -> boot: body;
            boot -> host: ack;
        }
        alt {
            // An end of file that was lost is asked for again, like a block.
            loop { boot -> host: nak; }
            host -> boot: eot;
            boot -> host: done;
        } else {
            ref retries;
            alt {
                host -> boot: cancel;
            } else {
                opt {
                    host -> boot: header;
                    opt { host -> boot: body; }
                }
                boot -> host: cancel;
            }
        }
    }
}

/// Fed by the receive interrupt and the main loop, and polled by the timer interrupt.
pub static MONITOR: Shared<Xmodem, 8, 4, Uptime> =
    Shared::new(Watch::with_clock(Recovery::RESYNC, Uptime));
