//! The Makefile rule, the CMake function and the example.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, SystemTime};

use seqmon_tests::process::{Finished, run};
use seqmon_tests::{read, root, scratch, write};

use crate::SEQMON;

const MAIN: &str = r#"#include <stdio.h>
#include "link.h"
int main(void) { return puts(link_action_name((link_action)0)) < 0; }
"#;
const DESIGN: &str = "# Boot\n```mermaid\nsequenceDiagram\na->>b: boot\n```\n\
    # Run\n```plantuml\n@startuml\n!include steps.iuml\n@enduml\n```\n";
/// It is included by a diagram that is picked from a document, in a folder with a space.
const STEPS: &str = "the docs/steps.iuml";

fn shipped(name: &str) -> PathBuf {
    root().join("packaging/data/share/seqmon").join(name)
}

fn project(name: &str) -> PathBuf {
    let folder = scratch(name);
    write(&folder, "main.c", MAIN);
    write(&folder, "the docs/design.md", DESIGN);
    write(&folder, STEPS, "a -> b: ask\n");
    folder
}

fn modified(path: &Path) -> SystemTime {
    path.metadata().unwrap().modified().unwrap()
}

/// Takes a project through edits. `stem` is its emitted files without their extension.
fn follows_edits(folder: &Path, stem: &str, app: &str, build: impl Fn() -> Finished) {
    let edit = |name: &str, text: &str| {
        // A file system's clock is coarse.
        std::thread::sleep(Duration::from_millis(30));
        write(folder, name, text);
    };
    let rebuilt = || {
        build().success();
        run(&mut Command::new(folder.join(app))).success()
    };
    let times = || [&format!("{stem}.stamp"), app].map(|name| modified(&folder.join(name)));
    assert_eq!(rebuilt(), "a!ask\n");
    let first = times();
    build().success();
    assert_eq!(times(), first, "nothing changed");

    edit(STEPS, "' Only a comment.\na -> b: ask\n");
    build().success();
    let second = times();
    assert!(second[0] > first[0] && second[1] == first[1], "it emits, and compiles nothing");
    build().success();
    assert_eq!(times(), second, "it emits only once");

    edit(STEPS, "a -> b: tell\n");
    assert_eq!(rebuilt(), "a!tell\n");

    edit(STEPS, "end\n");
    for _ in 0..2 {
        let failed = build();
        assert!(
            failed.status != Some(0) && (failed.stdout + &failed.stderr).contains("steps.iuml")
        );
    }

    edit("the docs/design.md", &DESIGN.replace("!include steps.iuml", "a -> b: own"));
    std::fs::remove_file(folder.join(STEPS)).unwrap();
    assert_eq!(rebuilt(), "a!own\n");
}

#[test]
fn make_emits_again_when_it_must() {
    let folder = project("c-make");
    let makefile = format!(
        "include {}\nSPEC = the docs/design.md\\#run\n$(call seqmon_monitor,link,$(SPEC),out,--bare)\n\
         app: main.c out/link.c out/link.h\n\tcc -Iout main.c out/link.c -o $@\n",
        shipped("seqmon.mk").display()
    );
    write(&folder, "Makefile", makefile);
    let make = || run(Command::new("make").arg("-j2").env("SEQMON", SEQMON).current_dir(&folder));
    follows_edits(&folder, "out/link", "app", make);
    assert!(!read(folder.join("out/link.h")).contains("link_watch"));
    std::fs::remove_file(folder.join("out/link.h")).unwrap();
    make().success();
    assert!(folder.join("out/link.h").exists());
}

#[test]
fn cmake_emits_again_when_it_must() {
    for (name, generator) in [("c-cmake-make", "Unix Makefiles"), ("c-cmake-ninja", "Ninja")] {
        let folder = project(name);
        let lists = "cmake_minimum_required(VERSION 3.20)\nproject(app C)\n\
            find_package(seqmon REQUIRED)\nadd_executable(app main.c)\n\
            seqmon_add_monitor(app NAME link SPEC \"the docs/design.md#run\" OPTIONS --bare)\n";
        write(&folder, "CMakeLists.txt", lists);
        let cmake = |args: &[&str]| run(Command::new("cmake").args(args).current_dir(&folder));
        let package = format!("-Dseqmon_DIR={}", shipped("").display());
        let command = format!("-DSEQMON_EXECUTABLE={SEQMON}");
        cmake(&["-B", "build", "-G", generator, &package, &command]).success();
        follows_edits(&folder, "build/seqmon/app/link", "build/app", || {
            cmake(&["--build", "build"])
        });
        assert!(!read(folder.join("build/seqmon/app/link.h")).contains("link_watch"));
    }
}

#[test]
fn the_demo_explains_its_fault_on_the_comments_lines() {
    let mut demo = Command::new(root().join("scripts/demo-c"));
    let shown = run(demo.arg(SEQMON).arg(scratch("c-demo"))).success();
    assert!(
        shown.contains("WARN sensor: seqmon[") && shown.contains("unexpected `mcu!read`"),
        "{shown}"
    );
    assert!(
        shown.contains("sensor.h:15") && shown.contains("*         mcu -> sensor : reset"),
        "{shown}"
    );
}
