//! Characters that Rust allows in a name although nobody can see them, such as the joiner inside
//! an emoji.

/// `text` without them.
///
/// Arabic, Indic and Mongolian words are spelt with joiners and selectors, which change the shapes
/// of their letters. Those stay.
pub fn without(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    for c in text.chars() {
        let is_spelling = is_shaper(c) && kept.ends_with(takes_shaper);
        if is_spelling || !is_invisible(c) {
            kept.push(c);
        }
    }
    kept
}

/// Unicode's default ignorable code points, as far as they can continue an identifier.
fn is_invisible(c: char) -> bool {
    is_shaper(c)
        || matches!(c, '\u{34f}' | '\u{17b4}' | '\u{17b5}')
        || matches!(c, '\u{115f}' | '\u{1160}' | '\u{3164}' | '\u{ffa0}')
        || matches!(c, '\u{fe00}'..='\u{fe0f}' | '\u{e0100}'..='\u{e01ef}')
}

fn is_shaper(c: char) -> bool {
    matches!(c, '\u{200c}' | '\u{200d}' | '\u{180b}'..='\u{180d}' | '\u{180f}')
}

fn takes_shaper(c: char) -> bool {
    let in_script = matches!(c, '\u{600}'..='\u{dff}' | '\u{1000}'..='\u{109f}')
        || matches!(c, '\u{1780}'..='\u{17b3}' | '\u{17b6}'..='\u{17ff}' | '\u{1820}'..='\u{18af}');
    in_script && crate::names::continues_name(c)
}
