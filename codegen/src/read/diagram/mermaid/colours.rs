//! Tells a colour from the words after it, as Mermaid's `box` needs.

use crate::read::diagram::line::{is_word, take_while};

/// CSS's colours, less the `light`, `dark`, `medium`, `pale` or `deep` before some of them.
const NAMES: &str = "aliceblue antiquewhite aqua aquamarine azure beige bisque black \
    blanchedalmond blue blueviolet brown burlywood cadetblue chartreuse chocolate coral \
    cornflowerblue cornsilk crimson cyan dimgray dimgrey dodgerblue firebrick floralwhite \
    forestgreen fuchsia gainsboro ghostwhite gold goldenrod goldenrodyellow gray green greenyellow \
    grey honeydew hotpink indianred indigo ivory khaki lavender lavenderblush lawngreen \
    lemonchiffon lime limegreen linen magenta maroon midnightblue mintcream mistyrose moccasin \
    navajowhite navy oldlace olive olivedrab olivegreen orange orangered orchid papayawhip \
    peachpuff peru pink plum powderblue purple rebeccapurple red rosybrown royalblue saddlebrown \
    salmon sandybrown seagreen seashell sienna silver skyblue slateblue slategray slategrey snow \
    springgreen steelblue tan teal thistle tomato transparent turquoise violet violetred wheat \
    white whitesmoke yellow yellowgreen";

/// `text` without the colour that it may begin with.
pub fn after_colour(text: &str) -> &str {
    let (word, rest) = take_while(text.trim_start(), is_word);
    let word = word.to_ascii_lowercase();
    if matches!(word.as_str(), "rgb" | "rgba" | "hsl" | "hsla") {
        return rest.split_once(')').map_or(text, |(_, after)| after);
    }
    let shades = ["light", "dark", "medium", "pale", "deep"];
    let hue = shades.iter().find_map(|shade| word.strip_prefix(shade)).unwrap_or(&word);
    if NAMES.split(' ').any(|name| name == hue) { rest } else { text }
}
