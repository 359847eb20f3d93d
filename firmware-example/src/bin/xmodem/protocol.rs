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
        after boot?body expect boot!ack | boot!nak | boot!invite | boot!cancel within 3 s;

        // A block may be lost, cut short or damaged.
        fragment attempt {
            opt {
                host -> boot: header;
                opt { host -> boot: body; }
            }
        }
        fragment retries { loop { ref attempt; boot -> host: nak; } }
        fragment block {
            host -> boot: header;
            host -> boot: body;
            boot -> host: ack;
        }
        // The first end of file is refused, since it may be noise.
        fragment doubts { loop { opt { host -> boot: eot; } boot -> host: nak; } }
        fragment giving_up {
            alt { host -> boot: cancel; } else { ref attempt; boot -> host: cancel; }
        }

        // Until a block has come, the invitation is what asks again.
        boot -> host: invite;
        loop { ref attempt; boot -> host: invite; }
        alt {
            ref giving_up;
        } else {
            ref block;
            loop { ref doubts; ref retries; ref block; }
            ref doubts;
            alt {
                host -> boot: eot;
                alt { boot -> host: done; } else { boot -> host: cancel; }
            } else {
                ref retries;
                ref giving_up;
            }
        }
    }
}

/// Fed by the receive interrupt and the main loop, and polled by the timer interrupt.
pub static MONITOR: Shared<Xmodem, 8, 4, Uptime> =
    Shared::new(Watch::with_clock(Recovery::RESYNC, Uptime));
