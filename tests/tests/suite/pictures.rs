//! No text leaves its box or its picture, as `rsvg-convert` draws it in fonts wide and narrow.

use std::fmt::Write;
use std::process::Command;

use seqmon_codegen::read::Reader;
use seqmon_codegen::syntax::ActionName;
use seqmon_host::diagram::{Marks, svg};
use seqmon_tests::process::run;
use seqmon_tests::spec::Spec;
use seqmon_tests::{corpus, read, root, scratch, write};

/// The widest font that viewers commonly fall back on, one as wide as Arial, and a monospace one.
const FONTS: [&str; 3] = ["DejaVu Sans", "Liberation Sans", "DejaVu Sans Mono"];

fn attribute<'a>(element: &'a str, name: &str) -> Option<&'a str> {
    element.split_once(&format!(" {name}=\""))?.1.split('"').next()
}

fn number(element: &str, name: &str) -> i64 {
    attribute(element, name).map_or(0, |value| value.parse().unwrap())
}

fn rectangle(x: i64, y: i64, width: i64, height: i64) -> String {
    format!("M{x} {y}h{width}v{height}h-{width}z")
}

/// A line of text, and the outlines that it must stay inside: its box, and its picture.
struct Line<'a> {
    element: &'a str,
    outlines: [String; 2],
}

/// The text of a picture. Each line follows the shape that holds it.
fn lines(picture: &str) -> Vec<Line<'_>> {
    let shift = attribute(picture, "transform").unwrap();
    let mut shift = shift["translate(".len()..].split(".5").map(|it| it.trim().parse::<i64>());
    let [x, y] = [0; 2].map(|_| -shift.next().unwrap().unwrap());
    let whole = rectangle(x, y, number(picture, "width"), number(picture, "height"));
    let mut holder = "";
    let mut lines = Vec::new();
    for element in picture.lines() {
        if !element.starts_with("<text") {
            holder = element;
            continue;
        }
        let outline = attribute(holder, "d").map(str::to_owned).unwrap_or_else(|| {
            let [x, y, width, height] = ["x", "y", "width", "height"].map(|it| number(holder, it));
            rectangle(x, y, width, height)
        });
        lines.push(Line { element, outlines: [outline, whole.clone()] });
    }
    lines
}

/// Whether any ink of `lines` is outside their outlines. All are drawn on one spot, each clipped to
/// what is outside, and the sheet must stay blank.
fn spills(test: &str, lines: &[Line<'_>], font: &str) -> bool {
    let folder = scratch(test);
    let render = |body: &str| {
        let size = r#"width="2400" height="60" viewBox="-1200 -35 2400 60" font-size="13""#;
        let space = "http://www.w3.org/2000/svg";
        let sheet = format!(r#"<svg xmlns="{space}" {size} font-family="{font}">{body}</svg>"#);
        write(&folder, "sheet.svg", sheet);
        let arguments = ["--background-color=white", "--output=sheet.png", "sheet.svg"];
        run(Command::new("rsvg-convert").args(arguments).current_dir(&folder)).success();
        std::fs::read(folder.join("sheet.png")).unwrap()
    };
    let mut body = String::new();
    for (index, Line { element, outlines }) in lines.iter().enumerate() {
        let [x, y] = ["x", "y"].map(|name| number(element, name));
        let all = rectangle(x - 1200, y - 35, 2400, 60);
        let outside = |outline| format!(r#"<path clip-rule="evenodd" d="{all}{outline}"/>"#);
        let [one, other] = outlines.each_ref().map(outside);
        // Two clips would leave only what is outside both, so the line is drawn under each.
        for (side, path) in [one, other].iter().enumerate() {
            let id = format!("c{index}-{side}");
            let clip = format!(r#"<clipPath id="{id}">{path}</clipPath>"#);
            let group =
                format!(r#"<g transform="translate({} {})" clip-path="url(#{id})">"#, -x, -y);
            writeln!(body, "{clip}{group}{element}</g>").unwrap();
        }
    }
    render("") != render(&body)
}

fn assert_contained(test: &str, pictures: &[String], fonts: &[&str]) {
    let lines: Vec<Line<'_>> = pictures.iter().flat_map(|picture| lines(picture)).collect();
    assert!(lines.len() > 5 * pictures.len());
    for font in fonts {
        let found = run(Command::new("fc-match").args(["--format=%{family}", font])).success();
        assert!(found.contains(font), "the font {font} is missing; run `./run setup`");
        let mut suspects = &lines[..];
        if spills(test, suspects, font) {
            while suspects.len() > 1 {
                let (first, second) = suspects.split_at(suspects.len() / 2);
                suspects = if spills(test, first, font) { first } else { second };
            }
            panic!("in {font}, {} leaves {:?}", suspects[0].element, suspects[0].outlines);
        }
    }
}

/// A picture with `text` in every place that takes any.
fn everywhere(text: &str) -> String {
    let diagram = format!(
        "title {text}\nbox \"{text}\"\nparticipant \"{text}\" as a\nend box\na -> b : {text}\n\
        b --> b : {text}\n[-> a : {text}\nnote left : {text}\nhnote over a : {text}\n\
        rnote over a, b : {text}\nref over b : {text}\n== {text} ==\n... {text} ...\n\
        alt {text}\nb ->] : {text}\nelse {text}\nend"
    );
    let marks = Marks {
        caption: Some(text.to_owned()),
        offending: ActionName::parse(&format!("b!{}", text.replace([' ', '!', '?'], ""))),
        ..Marks::default()
    };
    svg(&Spec::named("d.puml", &diagram).0.spec, Some(text), &marks)
}

#[test]
fn text_stays_in_its_box_in_any_script() {
    let texts = [
        "Normal mode interrupt controller",
        "WWW_MMM_OQG %@& mmww",
        "illicit little fit, right: a==b+c",
        "Ångström à Œuvre; Щит жёлтый Ωμέγα → ≥ ½ — ok",
        "応答を待つ 대기 🚀✅",
        &"0123456789_".repeat(9),
    ];
    let mut pictures = texts.map(everywhere).to_vec();
    pictures.push(read(root().join("docs/images/violation.svg")));
    assert_contained("pictures-scripts", &pictures, &FONTS);
}

#[test]
fn the_measure_sees_text_that_spills() {
    let picture = everywhere("fits").replacen(">fits</text>", ">fits no more, by far</text>", 1);
    assert!(spills("pictures-spilt", &lines(&picture), FONTS[1]));
}

#[test]
#[cfg_attr(not(corpus), ignore = "needs SEQMON_CORPUS")]
fn the_text_of_the_corpus_stays_in_its_boxes() {
    let mut pictures = Vec::new();
    for folder in ["diagrams", "documents"] {
        for entry in std::fs::read_dir(corpus::path(folder)).unwrap() {
            let mut reader = Reader::default();
            let file = reader.sources.open(&entry.as_ref().unwrap().path()).unwrap();
            let picture = |number: usize| {
                let document = reader.read(file, Some(&number.to_string()), None).ok()?;
                Some(svg(&document.spec, Some(&document.name.text), &Marks::default()))
            };
            pictures.extend((1..).map_while(picture));
        }
    }
    assert!(pictures.len() >= 148, "{}", pictures.len());
    assert_contained("pictures-corpus", &pictures, &FONTS[..1]);
}
