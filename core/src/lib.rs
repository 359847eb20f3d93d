//! Sequence diagrams as runtime monitors for firmware.
//!
//! [`interaction!`] compiles a diagram to static tables, and a [`Monitor`] checks each send and
//! receive against them. Nothing here allocates or panics.
//!
//! ```
//! seqmon::interaction! {
//!     /// The microcontroller's side of the sensor bus.
//!     pub Bus {
//!         view mcu;
//!         mcu -> sensor: configure;
//!         loop {
//!             mcu -> sensor: read;
//!             alt { sensor -> mcu: sample; } else { sensor -> mcu: fault; mcu -> sensor: reset; }
//!         }
//!     }
//! }
//!
//! let mut monitor = seqmon::Monitor::<Bus>::new();
//! monitor.observe(Bus::McuSendsConfigure)?;
//! monitor.observe(Bus::McuSendsRead)?;
//! assert!(monitor.observe(Bus::McuSendsRead).is_err());
//! assert!(monitor.expected().eq([Bus::McuReceivesSample, Bus::McuReceivesFault]));
//! # Ok::<(), seqmon::Violation<Bus>>(())
//! ```
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `field` | `Watch`, `Shared`, their keyed forms and `Report`: recovery, clocks, interrupts and reports |
//! | `serde` | `Serialize` and a checking `Deserialize` for [`Monitor`] |
//! | `defmt` | `defmt::Format` for violations and reports |
//! | `embedded-hal`, `embedded-io`, each also with `-async`, and `embedded-can` | `tap`: shows a driver's traffic to your decoder |
//! | `off` | Nothing: every action is accepted, and monitors take no flash, RAM or time |
//! | `force-on` | Overrides `off`, whichever crate of the build enables that: see [`ENABLED`] |
//!
//! The construction is from Mahe, Bannour, Gaston, Lapitre and Le Gall, *A Term-based Approach for
//! Generating Finite Automata from Interaction Diagrams* (arXiv:2306.02983).

#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![deny(
    clippy::arithmetic_side_effects,
    clippy::expect_used,
    clippy::indexing_slicing,
    clippy::panic,
    clippy::unwrap_used
)]

#[cfg(any(feature = "field", feature = "serde"))]
mod checksum;
#[cfg(feature = "field")]
mod field;
mod interaction;
mod keyed;
mod machine;
mod monitor;
mod origin;
#[cfg(feature = "serde")]
mod saved;
mod switch;
#[cfg(any(feature = "embedded-hal", feature = "embedded-io", feature = "embedded-can"))]
pub mod tap;
mod timing;

#[cfg(feature = "field")]
pub use field::{
    BufferTooSmall, Clock, Clock64, Fault, FrameText, KeyedShared, KeyedWatch, NoClock, NoKey,
    Recovery, Report, Shared, Watch,
};
pub use interaction::{Interaction, Resync};
pub use keyed::{Keyed, KeyedError};
pub use monitor::{Monitor, Violation};
pub use switch::ENABLED;

/// Compiles sequence diagrams. Each becomes an enum that implements [`Interaction`], with a
/// variant for each visible action: `l!m` is `LSendsM`, and `l?m` is `LReceivesM`.
///
/// | Statement | Meaning |
/// |---|---|
/// | `a -> b: m;` `a -> (b, c): m;` | `a` sends `m`, then the others receive it |
/// | `l!m;` `l?m;` | one send, one receive |
/// | `alt { } else { }` `opt { }` | one of the blocks; the block or nothing |
/// | `par { } and { }` `coreg(l) { } and { }` | the blocks' actions mix freely: on all lifelines, or only on `l` |
/// | `strict { } then { }` | one block ends before the next begins |
/// | `loop { }` `loop 1..=3 { }` `loop weak { }` `break;` | repeats: freely; one to three times; with rounds that overlap; leaves the loop |
/// | `fragment name { }` `ref name;` | a named piece and its use |
/// | `include "docs/boot.puml";` | a `.seq` or HIBOU file, a diagram, or a document with one |
/// | `view a;` | monitor only these lifelines |
/// | `lifelines a, b;` `messages m;` | refuse all other names |
/// | `partial { }` `try { } catch { }` | the block may stop anywhere; the `catch` may cut it short |
/// | `ignore a?x;` `hide a!x;` `never a?x;` | may come at any time; is erased; is always a violation |
/// | `after a!m expect a?n within 10 ms;` | a deadline |
/// | `after a!m forbid a!n for 30 us;` | a quiet time: the least wait before `a!n` |
/// | `key id;` `a!m(id);` | each value of `id` is followed on its own, by [`Keyed`] |
///
/// Options go in `#[seqmon(...)]`: `layout = auto | bitset | dfa | factored`,
/// `optimize = size | speed`, `max_flash = N`, `max_states = N`, `resync` and `crate = path`.
/// Other attributes pass through to the enum, which always implements `Clone`, `Copy`, `Debug`,
/// `PartialEq`, `Eq`, `PartialOrd`, `Ord` and `Hash`.
///
/// ```
/// seqmon::interaction! {
///     #[seqmon(optimize = speed, max_flash = 256)]
///     Link { loop { host -> radio: frame; radio -> host: ack; } }
/// }
///
/// use seqmon::Interaction;
/// assert_eq!(Link::from_name("radio?frame"), Some(Link::RadioReceivesFrame));
/// ```
#[macro_export]
macro_rules! interaction {
    ($($interactions:tt)*) => {
        $crate::__private::interaction! { @ $crate; $($interactions)* }
    };
}

/// What generated code uses. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use seqmon_macros::interaction;

    pub use crate::interaction::{Compiled, State, write_variant};
    pub use crate::machine::{
        Bitset, Displaced, Edges, Factored, Group, Linked, Packed, Row, link,
    };
    pub use crate::origin::{Origin, Written};
    pub use crate::timing::{Effect, Ticks};
}
