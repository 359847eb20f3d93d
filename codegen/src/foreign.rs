//! Names the kinds of file that hold diagrams but that seqmon does not read.

/// What to do about such a file.
pub(crate) const ADVICE: &str = "give the diagram as PlantUML, Mermaid or mscgen text";

const D2: &str = "a D2 diagram";
const MSGENNY: &str = "an MsGenny chart";
const MSC_GENERATOR: &str = "an Msc-generator chart";
const Z120: &str = "a message sequence chart in the notation of ITU-T Z.120";

/// Whether text of this kind may pass for seqmon's language, and mean something else.
pub(crate) fn resembles_own(kind: &str) -> bool {
    [D2, MSGENNY, MSC_GENERATOR].contains(&kind)
}

/// The kind of a file with this extension, in lower case.
pub(crate) fn by_extension(extension: &str) -> Option<&'static str> {
    Some(match extension {
        "diag" | "seqdiag" => "a seqdiag or blockdiag diagram",
        "drawio" | "dio" => "a draw.io drawing",
        "png" | "jpg" | "jpeg" | "gif" | "bmp" | "webp" | "tif" | "tiff" | "eps" | "emf" => {
            "an image"
        }
        "excalidraw" => "an Excalidraw drawing",
        "vsd" | "vsdx" | "vdx" => "a Visio drawing",
        "xmi" => "an XMI model",
        "uxf" => "a UMLet drawing",
        "mdj" => "a StarUML model",
        "d2" => D2,
        "zenuml" => "a ZenUML diagram",
        "msgenny" => MSGENNY,
        "signalling" => MSC_GENERATOR,
        "mpr" => Z120,
        "sdx" => "a Quick Sequence Diagram Editor file",
        "html" | "htm" => "a web page",
        "tex" => "a LaTeX document",
        _ => return None,
    })
}

/// The kind of a file that is not text, from its first bytes.
pub(crate) fn by_bytes(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes {
        [0x89, b'P', b'N', b'G', ..] => "a PNG image",
        [0xFF, 0xD8, 0xFF, ..] => "a JPEG image",
        [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => "a GIF image",
        [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..] => "a BMP image",
        [b'I', b'I', b'*', 0, ..] | [b'M', b'M', 0, b'*', ..] => "a TIFF image",
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => "a WebP image",
        [b'%', b'P', b'D', b'F', b'-', ..] => "a PDF document",
        [b'P', b'K', 3, 4, ..] => "a ZIP archive, such as a Visio drawing or a Word document",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "a Microsoft Office document",
        [0x1F, 0x8B, ..] => "a gzip archive",
        _ => return None,
    })
}

/// The kind of a text, from how it begins.
pub(crate) fn by_text(text: &str) -> Option<&'static str> {
    let head = text[..text.floor_char_boundary(4096)].trim_start();
    let has = |mark: &str| head.contains(mark);
    if head.starts_with('<') {
        return Some(match () {
            () if has("<svg") => "an SVG image",
            () if has("<mxfile") || has("<mxGraphModel") => "a draw.io drawing",
            () if has("xmi:") || has("<XMI") => "an XMI model",
            () if has("<html") || has("<!DOCTYPE html") => "a web page",
            () if has("<?xml") => "an XML document",
            () => return None,
        });
    }
    if head.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
        return Some(if has("excalidraw") { "an Excalidraw drawing" } else { "a JSON document" });
    }
    if text.lines().any(|line| line.trim().eq_ignore_ascii_case("endmsc;")) {
        return Some(Z120);
    }
    let is_comment = |line: &str| ["//", "#", "/*", "*"].iter().any(|it| line.starts_with(it));
    let first = head.lines().map(str::trim).find(|line| !line.is_empty() && !is_comment(line))?;
    let (word, rest) = first.split_once([' ', '\t', '{']).unwrap_or((first, ""));
    match word {
        // A lifeline may have such a name.
        _ if rest.trim_start().starts_with(['-', '!', '?']) => None,
        "mscdocument" => Some(Z120),
        "msc"
            if rest.starts_with(char::is_alphabetic)
                && rest.contains(';')
                && !first.contains('{') =>
        {
            Some(Z120)
        }
        "seqdiag" | "diagram" => Some("a seqdiag diagram"),
        "blockdiag" | "actdiag" | "nwdiag" => Some("a blockdiag diagram"),
        "digraph" => Some("a Graphviz graph"),
        "zenuml" => Some("a ZenUML diagram"),
        "shape:" => Some(D2),
        _ => None,
    }
}
