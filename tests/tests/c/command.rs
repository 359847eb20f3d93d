//! `seqmon emit`: its files, its flags and its refusals.

use std::fs::File;
use std::path::Path;
use std::time::SystemTime;

use seqmon_tests::{read, scratch, write};

use crate::seqmon;

const LINK: &str = "loop { mcu!ask; mcu?answer; }";

#[track_caller]
fn refuses(folder: &Path, args: &[&str], cause: &str) {
    let done = seqmon(folder, &[&["emit"], args].concat());
    assert!(done.status == Some(2) && done.stderr.contains(cause), "{done:?}");
}

#[test]
fn the_same_input_gives_the_same_bytes_and_leaves_the_files_alone() {
    let folder = scratch("c-same");
    let spec = write(&folder, "in/link.seq", LINK);
    let emit = |spec: &str, to: &str| {
        let done = seqmon(&folder, &["emit", spec, "--lang", "c", "--name", "bus", "-o", to]);
        assert_eq!((done.status, done.stdout + &done.stderr), (Some(0), String::new()));
    };
    emit("in/link.seq", "new/one");
    emit(spec.to_str().unwrap(), "two");
    assert_eq!(folder.join("two").read_dir().unwrap().count(), 2);
    let files = ["bus.h", "bus.c"].map(|name| folder.join("two").join(name));
    for file in &files {
        assert_eq!(read(file), read(folder.join("new/one").join(file.file_name().unwrap())));
        File::open(file).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    }
    assert!(read(&files[0]).contains(" *     loop {\n *         mcu!ask;\n"));
    let are_old = || {
        files
            .each_ref()
            .map(|it| it.metadata().unwrap().modified().unwrap() == SystemTime::UNIX_EPOCH)
    };
    emit("in/link.seq", "two");
    assert_eq!(are_old(), [true, true]);
    write(&folder, "in/link.seq", "mcu!ask;");
    emit("in/link.seq", "two");
    assert_eq!(are_old(), [false, false]);
}

#[test]
fn the_name_and_the_options_come_from_rust_source_unless_flags_give_them() {
    let folder = scratch("c-flags");
    let source = "seqmon::interaction! { #[seqmon(resync)] SensorBus { key id; loop { a!x(id); a?y(id); } } }";
    write(&folder, "main.rs", source);
    seqmon(&folder, &["emit", "main.rs", "-o", "."]).success();
    assert!(read(folder.join("sensor_bus.h")).contains("void sensor_bus_init_anywhere("));
    let flags = "emit main.rs -o . --layout bitset --history 3 --queue 5 --slots 7 --key-bits 16";
    seqmon(&folder, &flags.split(' ').collect::<Vec<_>>()).success();
    let text = read(folder.join("sensor_bus.h")) + &read(folder.join("sensor_bus.c"));
    for part in
        ["_HISTORY 3U", "_QUEUE 5U", "_SLOTS 7U", "uint16_t sensor_bus_key;", "Layout: bitset"]
    {
        assert!(text.contains(part), "{part}");
    }
}

#[test]
fn a_depfile_lists_every_file_that_was_read() {
    let folder = scratch("c-depfile");
    write(&folder, "top.seq", "include \"a b/c$.seq\"; view a;");
    write(&folder, "a b/c$.seq", "a -> b: x;");
    seqmon(&folder, &["emit", "top.seq", "--view", "b", "-o", "o#", "--depfile", "d/top.d"])
        .success();
    assert_eq!(
        read(folder.join("d/top.d")),
        "o\\#/top.h o\\#/top.c: \\\n  a\\ b/c$$.seq \\\n  top.seq\n\na\\ b/c$$.seq:\n\ntop.seq:\n"
    );
}

#[test]
fn nothing_that_a_person_wrote_is_overwritten() {
    let folder = scratch("c-overwrite");
    let header = "/** @startuml\na -> b: x\n@enduml */\n";
    write(&folder, "sensor.h", header);
    write(&folder, "link.seq", LINK);
    write(&folder, "link.c", "int mine;");
    refuses(&folder, &["sensor.h", "-o", "."], "would overwrite the input");
    refuses(&folder, &["link.seq", "-o", "."], "`seqmon emit` did not write it");
    refuses(
        &folder,
        &["link.seq", "-o", "out", "--depfile", "link.seq"],
        "would overwrite the input",
    );
    assert_eq!([read(folder.join("sensor.h")), read(folder.join("link.c"))], [header, "int mine;"]);
    assert_eq!(folder.read_dir().unwrap().count(), 3);
}

#[test]
fn bad_input_writes_nothing() {
    let folder = scratch("c-refusals");
    write(&folder, "link.seq", LINK);
    write(&folder, "bad.seq", "loop { mcu!ask ");
    for (name, nearest) in [
        ("my-bus", "my_bus"),
        ("../up", "up"),
        ("2g", "monitor_2g"),
        ("stdint", "monitor_stdint"),
        ("time", "monitor_time"),
        ("é", "e"),
        ("", "monitor"),
    ] {
        refuses(
            &folder,
            &["link.seq", "-o", "out", "--name", name],
            &format!("`--name {nearest}`"),
        );
    }
    refuses(&folder, &["link.seq", "-o", "out", "--lang", "ada"], "possible values: c");
    refuses(&folder, &["link.seq", "-o", "out", "--history", "0"], "--history");
    refuses(&folder, &["bad.seq", "-o", "out", "--stamp", "stamp"], "bad.seq:1");
    refuses(&folder, &["link.seq", "-o", "bad.seq"], "cannot write `bad.seq/link.h`");
    assert_eq!(folder.read_dir().unwrap().count(), 2);
}

#[test]
fn a_renamed_action_is_pointed_at_where_it_is_written() {
    let folder = scratch("c-renamed");
    for (text, place) in [("a!go;\nA!go;", "link.seq:2:1"), ("a!go;\nnever a!Go;", "link.seq:2:7")]
    {
        write(&folder, "link.seq", text);
        let done = seqmon(&folder, &["emit", "link.seq", "-o", "."]);
        assert!(
            done.stderr.contains("LINK_A_SENDS_GO_2") && done.stderr.contains(place),
            "{done:?}"
        );
    }
}
