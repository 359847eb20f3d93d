//! The example, against a `mosquitto` that it starts on the loopback.

use std::process::Command;

fn session(arguments: &[&str]) -> String {
    let done = Command::new(env!("CARGO_BIN_EXE_mqtt-example")).args(arguments).output().unwrap();
    let output = String::from_utf8(done.stdout).unwrap();
    assert!(done.status.success(), "{output}{}", String::from_utf8_lossy(&done.stderr));
    assert_eq!(output.matches("12 identifiers in flight").count(), 3, "{output}");
    assert!(output.contains("ping answered") && output.contains("connection lost"), "{output}");
    output
}

#[test]
fn publishes_in_flight_pings_and_a_lost_connection_raise_no_alarm() {
    let output = session(&[]);
    assert!(output.contains("\ncomplete after ") && output.ends_with("reports: 0\n"), "{output}");
}

#[test]
fn a_repeated_acknowledgement_is_caught_with_its_identifier() {
    let output = session(&["--duplicate"]);
    let mut lines = output.lines().skip_while(|line| !line.starts_with("the link repeats"));
    let id = lines.next().unwrap().rsplit(' ').next().unwrap();
    let report = lines.next().unwrap();
    assert!(
        report.contains("unexpected client?puback") && report.contains(&format!("key {id}")),
        "{output}"
    );
    assert!(output.ends_with("reports: 1\n"), "{output}");
}
