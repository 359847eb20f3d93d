//! Random charts, whole and damaged, against what `mscgen -p` makes of them.

use std::io::Write;
use std::process::{Command, Stdio};

use seqmon_codegen::syntax::Target;

use super::{Format, Outcome, Random};

const ENTITIES: [&str; 5] = ["a", "B_2", "7", "\"two words\"", "\"box\""];
const ARCS: &str = "-> => >> =>> :> -x -X <- <= << <<= <: x- X- <-> <=> <<>> <<=>> <:> -- == .. ::";
const LABELS: [&str; 7] = [
    "go",
    "\"\"",
    "\"a \\\"b\\\"\"",
    "\"x; y] # z\"",
    "\"one\n   two\"",
    "\"p\\nq\"",
    "\"é /* */\"",
];
const GAPS: [&str; 7] = [" ", " ", "\n", "\t", " # a->a;\n", " // \"\n", " /* ; \n */ "];

/// The tokens of a valid chart. Boxes have an `idurl`, since `-p` prints them like arrows.
fn chart(random: &mut Random) -> Vec<&'static str> {
    let mut tokens = vec!["msc", "{"];
    if random.below(2) == 0 {
        tokens.extend(["hscale", "=", "\"1.5\"", ",", "WORDWRAPARCS", "=", "on", ";"]);
    }
    for entity in ENTITIES {
        tokens.push(entity);
        for _ in 0..random.below(3) {
            tokens.extend(["[", random.pick(&["label", "arclinecolour"]), "=", "red", "]"]);
        }
        tokens.push(",");
    }
    for _ in 0..=random.below(12) {
        *tokens.last_mut().unwrap() =
            if tokens.contains(&"ID") { random.pick(&[";", ","]) } else { ";" };
        let mut attribute = "ID";
        match random.below(8) {
            0 => tokens.push(random.pick(&["---", "...", "|||"])),
            1 => tokens.extend([random.pick(&ENTITIES), random.pick(&["->", "=>>"]), "*"]),
            2 => tokens.extend(["*", random.pick(&["<<", "<:"]), random.pick(&ENTITIES)]),
            3 => {
                let shape = random.pick(&["box", "RBOX", "abox", "note"]);
                tokens.extend([random.pick(&ENTITIES), shape, random.pick(&ENTITIES)]);
                attribute = "idurl";
            }
            _ => {
                let arc = random.pick(&Vec::from_iter(ARCS.split(' ')));
                tokens.extend([random.pick(&ENTITIES), arc, random.pick(&ENTITIES)]);
            }
        }
        tokens.extend(["[", attribute, "=", "1"]);
        for _ in 0..random.below(3) {
            tokens.extend([",", random.pick(&["label", "LABEL"]), "=", random.pick(&LABELS)]);
        }
        tokens.extend(["]", ";"]);
    }
    tokens.push("}");
    tokens
}

/// A sender, a receiver and a label.
type Message = [String; 3];

/// The messages that mscgen finds, or `None` if it refuses the chart.
fn theirs(text: &str) -> Option<Vec<Message>> {
    let mut mscgen = Command::new("mscgen")
        .args(["-p", "-T", "svg", "-o", "/dev/null"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .expect("mscgen is installed; run `./run setup`");
    mscgen.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    let output = mscgen.wait_with_output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    let arcs = printed.split_once("Arc list").filter(|_| output.status.success())?.1;
    let mut messages = Vec::new();
    for arc in arcs.split("\nRow heights").next().unwrap().split("\n0x").skip(1) {
        let ends: Vec<&str> = arc.split('\'').collect();
        let [from, to] = [ends[1], ends[3]];
        let attribute = |name| arc.lines().find_map(|line| line.strip_prefix(name));
        let label = attribute("  label = ").unwrap_or("").replace("\\n", " ");
        let mut add = |from: &str, to: &str| messages.push([from, to, &label].map(str::to_owned));
        if from == "(null)" || attribute("  noarrows").or(attribute("  idurl")).is_some() {
            continue;
        } else if to == "*" {
            let all = ENTITIES.iter().map(|entity| entity.trim_matches('"'));
            all.filter(|&to| to != from).for_each(|to| add(from, to));
        } else {
            add(from, to);
        }
        if attribute("  biarrows").is_some() && from != to {
            add(to, from);
        }
    }
    Some(messages)
}

fn ours(text: &str) -> Option<Vec<Message>> {
    let spec = Outcome::of(Format::Mscgen, text, None).result.ok()?;
    let id = |name: &str| name.trim_start_matches("p_").replace("two_", "two ");
    let mut messages = Vec::new();
    for (_, arrow) in spec.arrows() {
        let from = arrow.from.as_ref().unwrap();
        let label = spec.labels.messages.get(&arrow.message.text).unwrap_or(&arrow.message.text);
        let is_local = matches!(arrow.to, Target::Local);
        for to in arrow.receivers().iter().chain(is_local.then_some(from)) {
            messages.push([id(&from.text), id(&to.text), label.clone()]);
        }
    }
    Some(messages)
}

#[test]
fn charts_are_read_and_refused_as_mscgen_does() {
    let mut random = Random(1);
    let mut messages = 0;
    let mut refused = 0;
    for round in 0..200 {
        let mut tokens = chart(&mut random);
        if round % 2 == 1 {
            tokens.remove(random.below(tokens.len()));
        }
        let text: String = tokens.iter().flat_map(|token| [token, random.pick(&GAPS)]).collect();
        let expected = theirs(&text);
        assert_eq!(ours(&text), expected, "{text}");
        messages += expected.as_ref().map_or(0, Vec::len);
        refused += usize::from(expected.is_none());
    }
    assert!(messages > 500 && (90..=100).contains(&refused), "{messages} {refused}");
}
