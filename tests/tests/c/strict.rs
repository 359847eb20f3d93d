//! What a code review asks of emitted C: no warning, no library, no writable global, no waste.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use object::{Object, ObjectSection, ObjectSymbol, SectionKind};
use seqmon_codegen::c::Settings;
use seqmon_codegen::options::Options;
use seqmon_tests::board::{BOARDS, M3};
use seqmon_tests::c::{Monitor, STRICT, Target, path};
use seqmon_tests::process::run;
use seqmon_tests::spec::{Spec, model_path};
use seqmon_tests::{read, root, scratch, write};

use crate::script::{Linking, MICROSECONDS, Order, Script};
use crate::{BARE, layouts, seqmon};

/// Monitors that between them use every template, with and without clocks and keys.
fn every_template() -> Vec<Monitor> {
    let mut all = Vec::new();
    let names = ["handles", "packets", "quiet", "retry", "timed_bus"];
    for (name, options) in names.into_iter().zip(layouts(true).into_iter().cycle()) {
        let spec = Spec::open(&path(&format!("specs/{name}.seq")));
        let key_bits = if name == "packets" { 64 } else { 8 };
        all.push(Monitor::new(name, &spec, &options, Settings { key_bits, ..Settings::DEFAULT }));
    }
    let hr = Spec::open(&model_path("hr"));
    for (at, options) in layouts(false).iter().enumerate() {
        all.push(Monitor::new(&format!("hr{at}"), &hr, options, BARE));
    }
    for (name, text, settings) in
        [("nothing", "loop { }", Settings::DEFAULT), ("rings", "ignore a?ring;", BARE)]
    {
        all.push(Monitor::new(name, &Spec::new(text), &Options::default(), settings));
    }
    all
}

fn write_all(folder: &Path, monitors: &[Monitor]) -> Vec<PathBuf> {
    monitors.iter().map(|monitor| monitor.write(folder)).collect()
}

fn strictly(compiler: &str, folder: &Path) -> Command {
    let mut command = Command::new(compiler);
    command.args(STRICT).current_dir(folder);
    command
}

fn with_object<T>(path: &Path, look: impl Fn(&object::File) -> T) -> T {
    look(&object::File::parse(&*std::fs::read(path).unwrap()).unwrap())
}

fn symbols(path: &Path, is_wanted: fn(&object::Symbol) -> bool) -> Vec<String> {
    with_object(path, |file| {
        let names = file.symbols().filter(is_wanted).map(|it| it.name().unwrap().to_owned());
        names.filter(|name| !name.is_empty()).collect()
    })
}

#[test]
fn it_compiles_cleanly_and_needs_no_library_and_no_ram() {
    let folder = scratch("c-strict");
    let sources = write_all(&folder, &every_template());
    // Without -ffreestanding, an optimiser may make a loop a library call.
    let on_host = ["gcc", "clang"].map(|compiler| {
        let mut command = strictly(compiler, &folder);
        command.args(["-std=c99", "-O2", "-fno-stack-protector", "-Wmissing-prototypes"]);
        command
    });
    for mut command in on_host.into_iter().chain([Target::Board(BOARDS[0]).compiler(&folder)]) {
        run(command.arg("-c").args(&sources)).success();
        for object in sources.iter().map(|source| source.with_extension("o")) {
            assert_eq!(symbols(&object, |it| it.is_undefined()), [""; 0], "{command:?}");
            let writable = with_object(&object, |file| {
                let is_writable =
                    |kind| matches!(kind, SectionKind::Data | SectionKind::UninitializedData);
                file.sections().filter(|it| is_writable(it.kind())).map(|it| it.size()).sum::<u64>()
            });
            assert_eq!(writable, 0, "{object:?} from {command:?}");
        }
    }
}

#[test]
fn on_avr_only_the_names_are_in_ram() {
    let folder = scratch("c-avr");
    let sources = write_all(&folder, &every_template());
    run(Target::Avr.compiler(&folder).arg("-c").args(&sources)).success();
    for source in sources {
        let sections: Vec<String> = with_object(&source.with_extension("o"), |file| {
            let used = file.sections().filter(|section| section.size() > 0);
            used.map(|section| section.name().unwrap().to_owned()).collect()
        });
        let is_in_ram =
            |name: &&String| [".rodata", ".data", ".bss"].iter().any(|it| name.starts_with(it));
        let in_ram: Vec<&String> = sections.iter().filter(is_in_ram).collect();
        assert!(matches!(in_ram[..], [names] if names.starts_with(".rodata.names")), "{in_ram:?}");
    }
}

#[test]
fn cpp_can_use_it() {
    let folder = scratch("c-cpp");
    let monitors = every_template();
    write_all(&folder, &monitors);
    let includes: String =
        monitors.iter().map(|it| format!("#include \"{}.h\"\n", it.name)).collect();
    let main = "static uint32_t now() { return 0; }\nint main() {\n\
        static const retry_config config = {RETRY_RESYNC, 0, nullptr, nullptr};\n\
        static const retry_clock clock = RETRY_CLOCK(now, 32768, 24);\n\
        retry_watch watch;\nretry_report report;\nretry_watch_init(&watch, &config, &clock);\n\
        return !retry_watch_observe(&watch, RETRY_MCU_SENDS_OPEN) || retry_watch_observe(&watch, RETRY_MCU_SENDS_OPEN)\n\
        || !retry_watch_take_report(&watch, &report) || report.fault != RETRY_UNEXPECTED\n\
        || report.action != RETRY_MCU_SENDS_OPEN || report.count != 1;\n}\n";
    write(&folder, "main.cpp", includes.repeat(2) + main);
    run(strictly("gcc", &folder).args(["-c", "retry.c"])).success();
    for compiler in ["g++", "clang++"] {
        run(strictly(compiler, &folder).args(["-std=c++11", "main.cpp", "retry.o"])).success();
        run(&mut Command::new(folder.join("a.out"))).success();
    }
}

#[test]
fn the_manuals_examples_compile() {
    let folder = scratch("c-manual");
    let page = read(root().join("docs/c.md"));
    let blocks = |language: &str| -> Vec<&str> {
        let starts = page.split("```").skip(1).step_by(2);
        starts.filter_map(|block| block.strip_prefix(language)).collect()
    };
    write(&folder, "bus.seq", blocks("seq\n")[0]);
    let line = blocks("sh\n")[0];
    seqmon(&folder, &line.split_whitespace().skip(1).collect::<Vec<_>>()).success();
    assert_eq!(blocks("c\n").len(), 2);
    let examples = write(&folder, "examples.c", blocks("c\n").concat());
    run(strictly("gcc", &folder).args(["-std=c99", "-Igenerated", "-c"]).arg(examples)).success();
}

/// Inside a function, a check by an array's length would pass a variable as a variable length.
#[test]
fn a_clocks_rate_must_be_a_constant() {
    let folder = scratch("c-rates");
    let spec = Spec::new("after a!x expect a?y within 1 s; a!x; a?y;");
    Monitor::new("m", &spec, &Options::default(), Settings::DEFAULT).write(&folder);
    for (compiler, file) in [("gcc", "main.c"), ("clang", "main.c"), ("g++", "main.cpp")] {
        for (rate, is_constant) in [("1000", true), ("rate", false)] {
            let main = format!(
                "#include \"m.h\"\nuint32_t rate;\nuint32_t f(void) {{ const m_clock c = M_CLOCK(0, {rate}, 16); return c.shift; }}\n"
            );
            let done =
                run(Command::new(compiler).arg("-fsyntax-only").arg(write(&folder, file, main)));
            assert_eq!(done.status == Some(0), is_constant, "{compiler}: {done:?}");
        }
    }
}

#[test]
fn a_clock_that_cannot_time_a_limit_does_not_compile() {
    let folder = scratch("c-clocks");
    let compiles = |limit: &str, clock: &str| {
        let spec = Spec::new(&format!("after a!x expect a?y within {limit}; a!x; a?y;"));
        Monitor::new("m", &spec, &Options::default(), Settings::DEFAULT).write(&folder);
        let main = format!("#include \"m.h\"\nconst m_clock clock = M_CLOCK(0, {clock});\n");
        run(strictly("gcc", &folder).arg("-fsyntax-only").arg(write(&folder, "main.c", main)))
    };
    compiles("32767 ms", "1000, 16").success();
    compiles("2147483647 s", "1, 32").success();
    for (limit, clock, rule) in [
        ("32768 ms", "1000, 16", "LIMIT_MUST_BE_UNDER_HALF"),
        ("8589934592 s", "2147483648, 32", "LIMIT_MUST_BE_UNDER_HALF"),
        ("1 ms", "0, 32", "CLOCK_MUST_TICK"),
        ("1 ms", "1000, 64", "CLOCK_MUST_TICK"),
    ] {
        let done = compiles(limit, clock);
        assert!(done.status != Some(0) && done.stderr.contains(rule), "{limit}: {done:?}");
    }
}

#[test]
fn any_names_and_labels_give_valid_c() {
    let folder = scratch("c-names");
    let long = "é".repeat(3000);
    let diagram = format!(
        "@startuml\ntitle */ ??/\nparticipant \"a */ b\" as a\nalt */ #error /*\n\
         a -> b: one */ #error /* ??/\nelse ??/\na -> b: two // \\\\\na -> b: three \u{202e}\u{200f} @x@ xx_ XX_\n\
         else {long}\na -> b: four\nend\n@enduml\n"
    );
    write(&folder, "labels.puml", diagram);
    let spec = "include \"labels.puml\"; a!go; a!Go; a!go_2; a!go__2; a_sends!x; a!sends_x; \
        größe?中文; größe?é1; größe?e1; _!_; int!NULL;";
    let file = write(&folder, "1 odd??.seq", spec);
    let done = seqmon(&folder, &["emit", "1 odd??.seq", "-o", "."]);
    assert!(done.stderr.contains("`a!Go` is `MONITOR_1_ODD_A_SENDS_GO_3`"), "{done:?}");
    for compiler in ["gcc", "clang"] {
        run(strictly(compiler, &folder).args(["-std=c99", "-c", "monitor_1_odd.c"])).success();
    }
    assert!(read(folder.join("monitor_1_odd.h")).contains("@x@ xx_ XX_"));

    let mut script = Script::default();
    let monitor = Monitor::new("odd", &Spec::open(&file), &Options::default(), BARE);
    for (number, name) in (0..).zip(script.select(monitor, MICROSECONDS)) {
        script.expect(Order::Name, [number, 0], name);
    }
    script.check("c-names-run", Target::Host, Linking::Apart, &[]);
}

#[test]
fn monitors_share_code_and_what_is_not_used_is_not_linked() {
    let folder = scratch("c-sharing");
    let emit = |name, text: &str| {
        Monitor::new(name, &Spec::new(text), &Options::default(), Settings::DEFAULT).write(&folder)
    };
    let sources = [
        emit("one", "loop { a!x; a?y; }"),
        emit("alike", "b!open; loop { b!ask; } b!close;"),
        emit("timed", "after a!x expect a?y within 1 s; a!x; a?y;"),
    ];
    let linked = |used: &[&str]| {
        let roots = ["one", "alike", "timed"]
            .map(|name| used.iter().map(move |it| format!("-Wl,-u,{name}_{it}")));
        let mut command = Target::Board(M3).compiler(&folder);
        command.args(&sources).args(roots.into_iter().flatten());
        run(command.args(["-nostdlib", "-Wl,--gc-sections,--entry=one_init", "-o", "image"]))
            .success();
        symbols(&folder.join("image"), |symbol| symbol.size() > 0)
    };
    let shipped = linked(&["watch_init", "watch_observe", "report_encode"]);
    let copies = |part: &str| shipped.iter().filter(|name| name.contains(part)).count();
    assert_eq!(["_run", "_frame", "_checksum"].map(copies), [2, 1, 1], "{shipped:?}");
    assert_eq!(["_spell", "names", "_poll", "_dequeue"].map(copies), [0; 4], "{shipped:?}");
    let bare = linked(&["observe"]);
    let is_bare =
        |name: &String| ["_init", "_observe", "columns"].iter().any(|it| name.contains(it));
    assert!(bare.len() >= 4 && bare.iter().all(is_bare), "{bare:?}");
}

/// It is slow, so only `.ci/run` asks for it.
#[test]
#[ignore = "`.ci/run` runs it"]
fn cppcheck_finds_only_the_documented_deviations_from_misra() {
    let folder = scratch("c-cppcheck");
    let sources = write_all(&folder, &every_template());
    let cppcheck = || {
        let mut command = Command::new("cppcheck");
        command.args(["--quiet", "--std=c99", "--enable=warning,style,performance,portability"]);
        command.arg("--template={id} {file}:{line} {message}").args(&sources).current_dir(&folder);
        command
    };
    let done = run(cppcheck().args(["--addon=misra", "-D__GNUC__", "-D__ELF__"]));
    let findings = done.stdout + &done.stderr;
    // With no macro given, it tries each branch of the preprocessor.
    run(cppcheck().arg("--error-exitcode=1")).success();
    let found: BTreeSet<String> =
        findings.lines().map(|line| line.split(' ').next().unwrap().to_owned()).collect();
    let page = read(root().join("docs/c.md"));
    let rules = page.lines().filter_map(|line| line.strip_prefix("| Rule ")?.split(' ').next());
    let documented: BTreeSet<String> = rules.map(|rule| format!("misra-c2012-{rule}")).collect();
    assert_eq!(found, documented, "{findings}");
}
