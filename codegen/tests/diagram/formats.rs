//! Which reader a file goes to, by its name and its text.

use seqmon_codegen::read::Reader;

use super::shape;

/// The diagram in a file, or the message and help of its first error.
fn read(name: &str, text: impl AsRef<[u8]>) -> String {
    let mut reader = Reader::default();
    let file = match reader.sources.read(name.as_ref(), text.as_ref()) {
        Ok(file) => file,
        Err(error) => return error.to_string(),
    };
    match reader.read(file, None, None) {
        Ok(document) => shape(&document.spec.body),
        Err(errors) => format!("{}; {:?}", errors[0].message, errors[0].help),
    }
}

#[test]
fn each_kind_is_known_by_its_extension_and_by_its_text() {
    for (extension, text) in [
        ("uml", "@startuml\na -> b : m\n@enduml"),
        ("msc", "# chart\nmsc { a, b; a->b [label=m]; }"),
        ("msc", "msc{a,b;\na->b[label=m];}"),
        ("xu", "xu { a, b; a->b [label=m]; }"),
        ("rst", "Title\n=====\n\n.. uml::\n\n   a -> b : m"),
        ("adoc", "= Title\n\n[plantuml]\n----\na -> b : m\n----"),
        ("h", "/**\n * @startuml\n * a -> b : m\n * @enduml\n */\n#pragma once"),
        ("dox", "/**\n\\code\nf(); /* c */\n\\endcode\n\\msc\na,b; a->b [label=m];\n\\endmsc\n*/"),
        ("md", "# Title\n```mscgen\nmsc { a, b; a->b [label=m]; }\n```"),
    ] {
        for extension in [extension, &extension.to_uppercase(), "txt"] {
            assert_eq!(read(&format!("d.{extension}"), text), "a>b:m", "{extension}: {text}");
        }
    }
    assert_eq!(read("d.uml", "a -> b : Read it"), "a>b:read_it");
}

#[test]
fn seqmons_language_is_read_under_any_loose_extension() {
    let comment = "/** @startuml\nx -> y : other\n@enduml */\n";
    for name in ["d.h", "d.uml", "d.rst", "d.svg", "d.diag", "d.txt", "d"] {
        assert_eq!(read(name, format!("{comment}a -> b: Go;")), "a>b:Go", "{name}");
    }
    assert!(read("d.txt", format!("{comment}a -> b Go;")).starts_with("expected"));
}

#[test]
fn a_kind_that_is_not_read_is_refused_by_name() {
    let seqdiag = b"// c\nseqdiag {\n a -> b [label = \"it's\"];\n}";
    for (name, text, kind) in [
        ("d.diag", &seqdiag[..], "seqdiag"),
        ("d.txt", seqdiag, "seqdiag"),
        ("d.seq", seqdiag, "seqdiag"),
        ("d.drawio", b"<mxfile host=\"x\">", "draw.io"),
        ("d.xml", b"<?xml version=\"1.0\"?>\n<mxfile>", "draw.io"),
        ("d.uml", b"<?xml version=\"1.0\"?>\n<uml:Model xmi:version=\"2\">", "XMI"),
        ("d.msgenny", b"a -> b : hi;", "an MsGenny chart"),
        ("d.signalling", b"a->b: hi;", "an Msc-generator chart"),
        ("d.d2", b"a -> b: hi;", "a D2 diagram"),
        ("d.msc", b"msc boot;\ninstance a;\nendinstance;\nendmsc;", "Z.120"),
        ("d.msc", b"/* one\ntwo */\nMSC boot;\na: out m to b;\nENDMSC;", "Z.120"),
        ("d.txt", b"mscdocument all;\nmsc boot;", "Z.120"),
        ("d.svg", b"<svg/>", "an SVG image"),
        ("d.dot", b"digraph { a -> b; }", "Graphviz"),
        ("d.puml", b"\x89PNG\r\n\x1a\n\0\0", "a PNG image"),
        ("d.jpg", b"\xff\xd8\xff\xe0", "a JPEG image"),
        ("d.pdf", b"%PDF-1.7", "a PDF document"),
        ("d.rb", b"require 'os'\n", "this `.rb` file holds nothing that seqmon reads"),
        ("d.seq", b"@startuml\na -> b\n@enduml", "this is PlantUML"),
    ] {
        let error = read(name, text);
        assert!(error.contains(kind) && !error.contains("expected"), "{name}: {error}");
    }
}

#[test]
fn python_has_diagrams_in_its_comments_and_docstrings() {
    let text = r#"s = '## @msc a, b; a->b [label=string]; @endmsc \''
## Erases.
#
# @msc
#   a, b;
#   a->b [label="erase"];
# @endmsc
@staticmethod
def erase(): pass
# @msc a, b; a->b [label=old]; @endmsc
class Flash:
    """! @startuml
    a -> b : probe
    @enduml """
    def read(self,
             n):
        r'''Reads.

        .. uml::

           a -> b : read
        '''
"#;
    let pick = |selector| {
        let mut reader = Reader::default();
        let file = reader.sources.read("d.py".as_ref(), text.as_bytes()).unwrap();
        let document = reader.read(file, selector, None);
        document.map_or_else(|errors| errors[0].message.clone(), |it| shape(&it.spec.body))
    };
    assert_eq!(pick(None), "this file has 3 sequence diagrams");
    assert_eq!(pick(Some("erase")), "a>b:erase");
    assert_eq!(pick(Some("Flash")), "a>b:probe");
    assert_eq!(pick(Some("read")), "a>b:read");
    assert_eq!(read("d.py", "# @startuml\n# a -> b : m\n# @enduml"), "a>b:m");
    for (end, _) in text.char_indices() {
        assert!(!read("d.py", &text[..end]).contains("string"), "cut at {end}");
    }
}
