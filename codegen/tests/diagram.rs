//! The diagram readers, on small inputs. Results are compared as one line of text each.

#[path = "diagram/asciidoc.rs"]
mod asciidoc;
#[path = "diagram/comments.rs"]
mod comments;
#[path = "diagram/formats.rs"]
mod formats;
#[path = "diagram/markdown.rs"]
mod markdown;
#[path = "diagram/mermaid.rs"]
mod mermaid;
#[path = "diagram/mscgen.rs"]
mod mscgen;
#[path = "diagram/mscgen_itself.rs"]
mod mscgen_itself;
#[path = "diagram/naming.rs"]
mod naming;
#[path = "diagram/plantuml.rs"]
mod plantuml;
#[path = "diagram/preprocessor.rs"]
mod preprocessor;
#[path = "diagram/rst.rs"]
mod rst;
#[path = "diagram/scenery.rs"]
mod scenery;

use std::path::Path;

use seqmon_codegen::diagnostic::{Diagnostic, Errors};
use seqmon_codegen::format::Format;
use seqmon_codegen::names::is_name;
use seqmon_codegen::read::diagram::{read, sniff};
use seqmon_codegen::source::{FileId, Sources};
use seqmon_codegen::syntax::{Block, Kind, Rounds, Spec, Target};

struct Outcome {
    sources: Sources,
    result: Result<Spec, Errors>,
    warnings: Vec<Diagnostic>,
}

impl Outcome {
    fn of(format: Format, text: impl AsRef<[u8]>, selector: Option<&str>) -> Self {
        let mut sources = Sources::default();
        let file = sources.read("d".as_ref(), text.as_ref()).unwrap();
        Self::of_file(sources, file, format, selector)
    }

    fn of_file(mut sources: Sources, file: FileId, format: Format, selector: Option<&str>) -> Self {
        let mut warnings = Vec::new();
        let result = read(&mut sources, file, format, selector, &mut warnings);
        Self { sources, result, warnings }
    }

    #[track_caller]
    fn spec(&self) -> &Spec {
        self.result.as_ref().unwrap()
    }

    #[track_caller]
    fn shape(&self) -> String {
        shape(&self.spec().body)
    }

    #[track_caller]
    fn lifelines(&self) -> Vec<&str> {
        self.spec().lifelines.iter().flatten().map(|name| name.text.as_str()).collect()
    }

    /// The place and the source text of each arrow.
    fn places(&self) -> Vec<String> {
        let text = |pos: seqmon_codegen::source::Pos| &self.sources.text(pos.file)[pos.range()];
        let place = |(pos, _)| format!("{} {}", self.sources.place(pos).unwrap(), text(pos));
        self.spec().arrows().map(place).collect()
    }

    fn describe(&self, diagnostic: &Diagnostic) -> String {
        let help = diagnostic.help.as_ref().expect("every diagnostic offers a repair");
        format!("{} {}; {help}", self.sources.place(diagnostic.pos).unwrap(), diagnostic.message)
    }

    #[track_caller]
    fn fails(&self, place: &str, words: &str) {
        let error = self.describe(&self.result.as_ref().unwrap_err()[0]);
        assert!(error.starts_with(place) && error.contains(words), "{error}");
    }

    /// The other places that the first error points at.
    #[track_caller]
    fn notes(&self) -> Vec<String> {
        let related = &self.result.as_ref().unwrap_err()[0].related;
        related.iter().map(|(pos, _)| self.sources.place(*pos).unwrap()).collect()
    }

    /// Every place is in the text, and every name is one.
    fn is_sound(&self, input: &str) {
        for diagnostic in
            self.warnings.iter().chain(self.result.as_ref().err().into_iter().flatten())
        {
            let source = self.sources.text(diagnostic.pos.file);
            assert!(source.get(diagnostic.pos.range()).is_some(), "{input:?}");
        }
        for (_, arrow) in self.result.iter().flat_map(Spec::arrows) {
            let mut names = arrow.ends().map(|(name, _)| name).chain([&arrow.message]);
            assert!(names.all(|name| is_name(&name.text)), "{input:?}");
        }
    }

    #[track_caller]
    fn warns(&self, words: &[&str]) -> &Self {
        let warnings: Vec<String> = self.warnings.iter().map(|one| self.describe(one)).collect();
        assert_eq!(warnings.len(), words.len(), "{warnings:?}");
        assert!(warnings.iter().zip(words).all(|(all, part)| all.contains(part)), "{warnings:?}");
        self
    }
}

/// Writes `files` into a folder named `test` and reads the first.
fn with_files(
    test: &str,
    files: &[(impl AsRef<Path>, impl AsRef<[u8]>)],
    format: Format,
    selector: Option<&str>,
) -> Outcome {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("diagram").join(test);
    for (path, text) in files {
        std::fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
        std::fs::write(root.join(path), text).unwrap();
    }
    let mut sources = Sources::rooted_at(root);
    let file = sources.open(files[0].0.as_ref()).unwrap();
    Outcome::of_file(sources, file, format, selector)
}

/// The same numbers on every run.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }
}

/// Reads a PlantUML diagram whose second line begins `body`.
fn puml(body: &str) -> Outcome {
    Outcome::of(Format::PlantUml, format!("@startuml\n{body}\n@enduml\n"), None)
}

/// Reads a Mermaid diagram whose second line begins `body`.
fn mmd(body: &str) -> Outcome {
    Outcome::of(Format::Mermaid, format!("sequenceDiagram\n{body}\n"), None)
}

fn shape(block: &Block) -> String {
    let statement = |kind: &Kind| {
        let inner = kind.blocks().iter().map(shape).collect::<Vec<_>>().join(" | ");
        match kind {
            Kind::Arrow(arrow) => {
                let from = arrow.from.as_ref().map_or("", |name| &name.text);
                let to: Vec<_> = arrow.receivers().iter().map(|name| name.text.as_str()).collect();
                let sign = if matches!(arrow.to, Target::Local) { '!' } else { '>' };
                format!("{from}{sign}{}:{}", to.join(","), arrow.message.text)
            }
            Kind::Compose(operator, _) => format!("{operator:?}({inner})"),
            Kind::Opt(_) => format!("Opt({inner})"),
            Kind::Loop(Rounds::Strict { min, max }, _) => {
                format!(
                    "Loop{min}..{}({inner})",
                    max.map(|max| max.to_string()).unwrap_or_default()
                )
            }
            other => format!("{other:?}"),
        }
    };
    block.statements.iter().map(|one| statement(&one.kind)).collect::<Vec<_>>().join(" ")
}

#[test]
fn sniffing_knows_diagrams_and_leaves_other_languages_alone() {
    for (text, format) in [
        ("notes\n@startuml\nA -> B\n@enduml", Some(Format::PlantUml)),
        ("---\ntitle: x\n---\n%% c\nsequenceDiagram\n", Some(Format::Mermaid)),
        ("# T\n```plantuml\n@startuml\n@enduml\n```", Some(Format::Markdown)),
        ("sequenceDiagram -> b: m;", None),
        ("/*\n@startuml\n@enduml\n*/\na -> b: m;", None),
        ("@message{m}\n@lifeline{a}\nseq(a -- m ->|, o)", None),
        ("", None),
    ] {
        assert_eq!(sniff(text), format, "{text}");
    }
    assert_eq!(Format::of_path("a.PUML".as_ref()), Some(Format::PlantUml));
    assert_eq!(Format::of_path("a.txt".as_ref()), None);
}

#[test]
fn a_loop_is_counted_only_if_its_label_is_plainly_a_count() {
    for (labels, rounds) in [
        (&["3", "3 times", "[3x]", "Repeat three times"][..], "3..3"),
        (&["1..3", "1 to 3 times", "(1, 3)", "1-3 rounds"], "1..3"),
        (&["2..*", "at least twice", "2 or more times"], "2.."),
        (&["up to 4 times"], "0..4"),
        (&["", "n times", "every 100 ms", "3 retries left", "1,000 times", "1.5"], "0.."),
    ] {
        for label in labels {
            assert_eq!(
                mmd(&format!("loop {label}\nend")).shape(),
                format!("Loop{rounds}()"),
                "{label}"
            );
        }
    }
    puml("loop 99999999999 times\nend").fails("d:2:1", "above the limit");
    puml("loop 3..1\nend").fails("d:2:1", "ends below its start");
}

#[test]
fn nesting_is_bounded() {
    let nested = |depth| "opt\n".repeat(depth) + &"end\n".repeat(depth);
    assert!(puml(&nested(127)).result.is_ok());
    puml(&nested(50_000)).fails("d:129:1", "limit of 128");
    mmd(&nested(50_000)).fails("d:129:1", "limit of 128");
}

#[test]
fn a_legacy_code_page_is_refused_only_in_labels_and_participants() {
    let read = |text: &[u8]| Outcome::of(Format::PlantUml, text, None);
    assert_eq!(read(b"' caf\xe9\nA -> B : m\nnote left : caf\xe9").shape(), "A>B:m");
    read(b"A -> B : caf\xe9").fails("d:1:10", "label has bytes that are not UTF-8");
    read(b"A -> Caf\xe9 : m").fails("d:1:6", "participant has bytes");
}

#[test]
fn independent_errors_come_together() {
    assert_eq!(puml("A <- B & C\nA -> B\nwhat\nend").result.unwrap_err().len(), 3);
}

#[test]
fn random_input_gives_valid_names_or_errors_at_valid_places() {
    let pieces: Vec<&str> =
        "A é 名 \" “ -> <- -- ->> x o [ ] ? : ; # #59; %% %%{ }%% { } @{ ( ) \\ \\n \
        /' '/ ' alt else end loop 3 par and break note over ref return ++ participant as & < > <b> \
        ** [[ ]] ~ <U+ ! !define !if !endif !$ = $ % ``` mermaid @startuml @enduml title --- 1 _"
            .split(' ')
            .chain([" ", " ", " ", "\n", "\n", "\n", "\u{a0}", "\nA->>B: "])
            .collect();
    let mut random = Random(1);
    for _ in 0..10_000 {
        let text: String = (0..random.below(14)).map(|_| random.pick(&pieces)).collect();
        let fenced = Outcome::of(Format::Markdown, format!("> ```puml\n> {text}"), Some("1"));
        [puml(&text), mmd(&text), fenced].iter().for_each(|outcome| outcome.is_sound(&text));
    }
}

#[test]
fn random_documents_give_valid_names_or_errors_at_valid_places() {
    let pieces: Vec<&str> =
        "a é 名 \" ' \\ ` ``` -> => -x * ; , [ ] { } = label alt else --- /* */ /** \
        /// //! r#\" R\"( @msc \\endmsc @startuml @enduml @{ @} @page @code @mscfile .. :: uml:: \
        :name: - ==== ---- //// [plantuml] [[ :x: {x} ifdef::x[] endif::[] include:: subs=a . #"
            .split(' ')
            .chain([" ", " ", "\t", "\n", "\n", "\n", "\n  ", "\u{a0}", "a->é", "é->é;"])
            .collect();
    let mut random = Random(1);
    for _ in 0..2_000 {
        let text: String = (0..random.below(16)).map(|_| random.pick(&pieces)).collect();
        sniff(&text);
        for (format, opening) in [
            (Format::Mscgen, "a, \"é\";"),
            (Format::Rst, ".. uml::\n\n "),
            (Format::AsciiDoc, "[msc]\n"),
            (Format::Doxygen, "/** @msc "),
            (Format::Rust, "/// ```uml\n///"),
        ] {
            Outcome::of(format, &text, None).is_sound(&text);
            Outcome::of(format, format!("{opening}{text}"), Some("1")).is_sound(&text);
        }
    }
}
