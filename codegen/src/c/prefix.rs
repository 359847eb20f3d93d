//! The name of a monitor in C.

use super::spelling::ascii_words;

/// The emitted header's folder goes on the include path, so it must not hide one of these: C's own
/// headers, and one that the C libraries of Linux include from theirs.
const STANDARD_HEADERS: &str = "assert complex ctype errno fenv float inttypes iso646 limits locale \
    math setjmp signal stdalign stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn \
    string tgmath threads time uchar wchar wctype features";

/// The name of a monitor, which begins each of its identifiers and names its files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prefix(String);

impl Prefix {
    /// `name`, if C can use it. The error is the nearest name that it can.
    pub fn new(name: &str) -> Result<Self, Self> {
        let words = ascii_words(name);
        let will_do = words.starts_with(|c: char| c.is_ascii_alphabetic())
            && !STANDARD_HEADERS.split(' ').any(|header| words.eq_ignore_ascii_case(header));
        let nearest = if will_do { words } else { ascii_words(&format!("monitor_{words}")) };
        if nearest == name { Ok(Self(nearest)) } else { Err(Self(nearest)) }
    }

    /// The name for an interaction called `title`: `sensor_bus` for `SensorBus`.
    pub fn of_title(title: &str) -> Self {
        let mut name = String::new();
        let mut is_after_small = false;
        for c in title.chars() {
            if is_after_small && c.is_uppercase() {
                name.push('_');
            }
            is_after_small = c.is_lowercase();
            name.extend(c.to_lowercase());
        }
        Self::new(&name).unwrap_or_else(|nearest| nearest)
    }

    /// The name.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}
