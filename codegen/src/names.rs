//! What a name may be, and how it is spelt in Rust.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// `text` with accents composed (Unicode's NFC), as rustc gives a macro its identifiers. Every name
/// is compared in this form, wherever it is written.
pub fn normalized(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) {
        text.into()
    } else {
        text.nfc().collect::<String>().into()
    }
}

/// Whether `c` may begin the name of a lifeline, a message or a fragment.
pub fn starts_name(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

/// Whether `c` may follow the first character of a name.
#[inline]
pub fn continues_name(c: char) -> bool {
    unicode_ident::is_xid_continue(c)
}

/// Whether `text` is a name: a Rust identifier or keyword.
pub fn is_name(text: &str) -> bool {
    let mut chars = text.chars();
    chars.next().is_some_and(starts_name) && chars.all(continues_name)
}

/// `name` as a part of a variant: underscores go, the letter after each becomes a capital, and
/// the rest stays as written.
pub fn camel_case(name: &str) -> String {
    let mut camel = String::with_capacity(name.len());
    for word in name.split('_') {
        let mut chars = word.chars();
        let Some(first) = chars.next() else { continue };
        if first.to_uppercase().all(continues_name) {
            camel.extend(first.to_uppercase());
        } else {
            camel.push(first);
        }
        camel.push_str(chars.as_str());
    }
    camel
}

/// The 64-bit FNV-1a hash of `text`, to make a name from. Users' code holds such names, so this must
/// never change.
pub(crate) fn hash(text: &str) -> u64 {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
    text.bytes().fold(0xCBF2_9CE4_8422_2325, step)
}
