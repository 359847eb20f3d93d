//! Diagrams in the comments of C and Rust.

use super::{Format, Outcome, with_files};

const HEADER: &str = r#"const char *s = "/** @startuml \" x -> y @enduml */", q = '"';
/**
 * @defgroup LINK Link layer
 * @{
 * @defgroup LINK_OPEN Opening a link
 * Write `@msc`, or \@startuml, or @startuml and @enduml.
 * @msc "Happy path" width=5cm
 *   a, b;
 *   a=>b [label="open"];
 * @endmsc
 * @defgroup LINK_CLOSE Closing
 * \code
 *   @startuml /* an example */
 * \endcode
 * \startuml{bye.png}
 * a -> b : close
 * \enduml
 * @}
 */

/// Reads a byte.
/// @startuml
/// a -> b : read
/// @enduml
static inline uint8_t *spi_read(void);

/* @startuml
   a -> b : old
   @enduml */

/*! \page tour Tour
\section all Everyone
\msc
a, b;
* <- a [label=all];
\endmsc
\startuml{mindmap}
* root
\enduml
*/
int n; /**< Flow: @msc a, b; b->a [label=brief]; @endmsc */
"#;

fn read(text: &str, selector: Option<&str>) -> Outcome {
    Outcome::of(Format::Doxygen, text, selector)
}

#[test]
fn a_diagram_is_picked_by_its_group_its_name_or_what_it_documents() {
    for (selectors, place) in [
        (&["1", "LINK_OPEN", "Opening a link", "happy-path"][..], "d:9:6 a=>b [label=\"open\"]"),
        (&["2", "link_close", "bye"], "d:16:4 a -> b : close"),
        (&["3", "spi_read"], "d:23:5 a -> b : read"),
        (&["4", "tour", "Everyone"], "d:35:1 * <- a [label=all]"),
        (&["5"], "d:41:30 b->a [label=brief]"),
    ] {
        for selector in selectors {
            assert_eq!(read(HEADER, Some(selector)).warns(&[]).places(), [place], "{selector}");
        }
    }
    let member = "/** @msc a, b; a->b [label=m]; @endmsc */\nstd::Event<void> changed;";
    assert_eq!(read(member, Some("changed")).shape(), "a>b:m");
    read(HEADER, Some("Link layer")).fails("d:7:4", "matches 2");
    read(HEADER, None).fails("d:7:4", "has 5 sequence diagrams");
}

#[test]
fn ordinary_comments_count_where_no_other_has_a_diagram() {
    for text in [
        "/* @startuml\n * a -> b : m\n * @enduml */",
        "// @startuml boot\n// a -> b : m\n// @enduml",
        "Prose.\n\\msc\na,b; a->b [label=m];\n\\endmsc",
        "#if 0\n@startuml\na -> b : m\n@enduml\n#endif",
        "/**\n * ```plantuml\n * a -> b : m\n * ```\n */",
    ] {
        assert_eq!(read(text, None).warns(&[]).shape(), "a>b:m", "{text}");
    }
}

#[test]
fn a_source_file_with_no_whole_diagram_is_an_error() {
    read("/** Prose. */\n#pragma once", None).fails("d:1:1", "`@msc`");
    read("/** @msc\n a, b;\n*/ /** @endmsc */", None).fails("d:1:5", "`@endmsc`");
    read("/** @startuml\n class A\n @enduml */", None).fails("d:2:2", "not a sequence diagram");
}

#[test]
fn a_command_may_name_a_file() {
    let files = [
        ("src/a.h", "/** @mscfile art/boot.msc \"Boot\" */"),
        ("art/boot.msc", "msc { a, b; a->b [label=boot]; }"),
    ];
    assert_eq!(with_files("doxygen", &files, Format::Doxygen, None).shape(), "a>b:boot");
}

#[test]
fn rust_has_fences_in_its_doc_comments() {
    let text = r##"//! # Overview
//! ```mermaid
//! sequenceDiagram
//!     a->>b: hello
//! ```
const S: &'static str = r#"
/// ```plantuml "
/// a -> b : string
"#;
/** ```plantuml
 * a -> b : read
 * ``` */
#[inline(always)]
pub(crate) fn read<T: Fn()>() {}
// ```plantuml
// a -> b : old
"##;
    let read = |selector| Outcome::of(Format::Rust, text, selector);
    assert_eq!(read(Some("overview")).places(), ["d:4:9 a->>b: hello"]);
    assert_eq!(read(Some("read")).places(), ["d:11:4 a -> b : read"]);
    read(None).fails("d:2:5", "has 2 sequence diagrams");
}

#[test]
fn restructuredtext_in_a_comment_has_diagrams_too() {
    for (start, end) in [
        ("@rst", "@endrst"),
        ("\\rst", ""),
        ("\\verbatim embed:rst:leading-asterisk", "\\endverbatim"),
    ] {
        let text = format!(
            "/**\n * {start}\n * Waking\n * ======\n * .. uml::\n *\n *    a -> b : wake\n * {end}\n */
            void wake(void);\n/**\n * @rst: the reset pin\n * @msc a, b; a->b [label=m]; @endmsc */"
        );
        read(&text, None).fails("d:5:4", "has 2 sequence diagrams");
        for selector in ["1", "wake", "Waking"] {
            assert_eq!(read(&text, Some(selector)).places(), ["d:7:7 a -> b : wake"], "{start}");
        }
    }
}

#[test]
fn a_pointer_to_a_function_is_known_by_its_own_name() {
    for declaration in [
        "typedef void (*on_done)(int code);",
        "typedef struct reply *(CALL * const on_done) (void);",
        "typedef int (on_done)(void);",
        "void (*on_done[4])(int);",
        "void (Radio::*on_done)();",
        "void on_done(void (*next)(int));",
    ] {
        let text = format!("/** @msc a, b; a->b [label=m]; @endmsc */\n{declaration}");
        assert_eq!(read(&text, Some("on_done")).shape(), "a>b:m", "{declaration}");
    }
}

#[test]
fn the_caption_of_a_file_needs_no_quotes() {
    let files = [
        ("a.h", "/** @mscfile one.msc Cold boot width=5cm\n @mscfile two.msc Warm boot @n */"),
        ("one.msc", "msc { a, b; a->b [label=cold]; }"),
        ("two.msc", "msc { a, b; a->b [label=warm]; }"),
    ];
    for (caption, shape) in [("Cold boot", "a>b:cold"), ("Warm boot", "a>b:warm")] {
        assert_eq!(with_files("captions", &files, Format::Doxygen, Some(caption)).shape(), shape);
    }
}

#[test]
fn a_doc_attribute_is_a_line_of_the_comment_around_it() {
    let text = r##"/// ```plantuml
#[doc = "a -> b : one"]
#[cfg_attr(doc, doc = "a -> b : two\na -> b : three")]
#[doc = r#"a -> b : four"#]
/// ```
fn count() { println!("{doc}", doc = "```plantuml"); }
"##;
    let read = Outcome::of(Format::Rust, text, Some("count"));
    assert_eq!(read.shape(), "a>b:one a>b:two a>b:three a>b:four");
    assert_eq!(read.places()[0], "d:2:10 a -> b : one");
    assert_eq!(read.places()[3], "d:4:12 a -> b : four");
    assert_eq!(Outcome::of(Format::Rust, text, None).shape(), read.shape());
}

#[test]
fn half_a_fence_is_never_read_as_the_whole() {
    for gap in ["// A remark.", "#[inline]", "#[doc = include_str!(\"more.puml\")]"] {
        let text = format!("/// ```plantuml\n/// a -> b : x\n{gap}\n/// b -> a : y\n/// ```\n");
        for format in [Format::Rust, Format::Doxygen] {
            Outcome::of(format, &text, None).fails("d:1:5", "never closed");
        }
    }
}
