//! A monitor's state through `serde`.

use seqmon::__private::Compiled;
use seqmon::{Interaction, Monitor};
use seqmon_codegen::compiled::compile;
use seqmon_codegen::options::{Layout, Options};
use seqmon_host::walk::Ending;
use seqmon_tests::fixture::Fixture;
use seqmon_tests::process::run;
use seqmon_tests::spec::{Spec, model_path};

use crate::assert_has;

seqmon::interaction! {
    #[seqmon(layout = bitset)] Bitset { include "models/hr.seq"; }
    #[seqmon(layout = dfa)] Displaced { include "models/hr.seq"; }
    #[seqmon(layout = dfa, optimize = speed)] Linked { include "models/hr.seq"; }
    #[seqmon(layout = factored)] Factored { include "models/hr.seq"; }
    Packed { include "models/bus.seq"; }
}

fn save<I: Interaction>(monitor: &Monitor<I>) -> Vec<u8> {
    postcard::to_slice(monitor, &mut [0; 64]).unwrap().to_vec()
}

fn survives<I: Interaction>(model: &str) {
    let mut monitor = Monitor::<I>::new();
    for action in Spec::open(&model_path(model)).walk(300, Ending::Prefix, 3) {
        monitor.observe(I::ACTIONS[action.index()]).unwrap();
        assert_eq!(postcard::from_bytes(&save(&monitor)), Ok(monitor));
    }
    assert_ne!(monitor, Monitor::new());
    assert_eq!(
        serde_json::from_str::<Monitor<I>>(&serde_json::to_string(&monitor).unwrap()).unwrap(),
        monitor
    );
    let saved = save(&monitor);
    assert_eq!(saved.len(), Monitor::<I>::SAVED_BYTES);
    for bit in 0..8 * saved.len() {
        let mut damaged = saved.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(
            postcard::from_bytes::<Monitor<I>>(&damaged).is_err()
                && postcard::from_bytes::<Monitor<I>>(&saved[..bit / 8]).is_err()
        );
    }
}

#[test]
fn every_layout_is_restored_and_no_damage_passes() {
    survives::<Bitset>("hr");
    survives::<Displaced>("hr");
    survives::<Linked>("hr");
    survives::<Factored>("hr");
    survives::<Packed>("bus");
}

/// Restores a state that was given a right checksum.
fn forge<I: Interaction>(state: &[u8]) -> Option<Monitor<I>> {
    forge_with(I::FINGERPRINT, state)
}

fn forge_with<I: Interaction>(fingerprint: u32, state: &[u8]) -> Option<Monitor<I>> {
    let mut bytes = [&[1][..], &fingerprint.to_le_bytes(), state].concat();
    bytes.extend(crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&bytes).to_le_bytes());
    postcard::from_bytes(&bytes).ok()
}

#[test]
fn only_states_of_the_tables_are_restored() {
    assert_eq!((0..=255).filter(|&byte| forge::<Packed>(&[byte]).is_some()).count(), 4);
    assert_eq!((0..=255).filter(|&byte| forge::<Displaced>(&[byte]).is_some()).count(), 100);
    assert_eq!(
        (0..300_u16).filter(|state| forge::<Linked>(&state.to_le_bytes()).is_some()).count(),
        100
    );
    assert_eq!(
        (0..128).filter(|bit| forge::<Bitset>(&(1_u128 << bit).to_le_bytes()).is_some()).count(),
        100
    );
    assert_eq!(forge::<Bitset>(&[0; 16]), None);
    let mut factors = vec![0; size_of::<Monitor<Factored>>()];
    assert_eq!(forge(&factors), Some(Monitor::<Factored>::new()));
    let options = Options { layout: Some(Layout::Factored), ..Options::default() };
    let stepper = compile(Spec::open(&model_path("hr")).model(), &options).unwrap().tables.stepper;
    for state in 0..=255 {
        factors[1] = state;
        assert_eq!(
            forge::<Factored>(&factors).is_some(),
            stepper.load(&factors).is_some(),
            "{state}"
        );
    }
    assert_eq!(forge::<Factored>(&factors), None);
}

#[test]
fn another_interaction_layout_or_version_is_refused_by_name() {
    let refusal =
        |json: &str| serde_json::from_str::<Monitor<Displaced>>(json).unwrap_err().to_string();
    let own = format!("{:08x}", Displaced::FINGERPRINT);
    let saved = format!("{:08x}", Linked::FINGERPRINT);
    assert_has(
        &refusal(&serde_json::to_string(&Monitor::<Linked>::new()).unwrap()),
        &["another interaction or layout", &own, &saved],
    );
    assert_has(
        &refusal(&serde_json::to_string(&Monitor::<Packed>::new()).unwrap()),
        &["another interaction or layout"],
    );
    assert_has(&refusal("[2, 0, 0, 0, 0, 0, 0, 0, 0, 0]"), &["format version 2", "reads 1"]);
    assert_has(&refusal("[1, \"x\"]"), &["invalid type"]);
}

/// What a released version saved must always open. A change to a layout that fails this test needs
/// a migration, or must leave the old tables to those who ask for nothing new.
#[test]
fn released_states_still_open() {
    fn opens<I: Interaction>(saved: &str, expected: &[&str]) {
        let bytes: Vec<u8> =
            saved.split(' ').map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
        let monitor: Monitor<I> = postcard::from_bytes(&bytes).unwrap();
        assert_eq!(
            (monitor.expected().map(I::name).collect::<Vec<_>>(), save(&monitor)),
            (expected.to_vec(), bytes)
        );
    }
    let after_add_hours = ["worker_ui?add_hours", "employer!view_hours"];
    opens::<Bitset>(
        "01 ac 68 0e b1 02 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 a6 70 9d 84",
        &after_add_hours,
    );
    opens::<Displaced>("01 ee f6 f6 bc 52 cd 9c 2b 32", &after_add_hours);
    opens::<Linked>("01 ee ec fa 49 01 00 2b f5 fa 75", &after_add_hours);
    opens::<Factored>(
        "01 91 57 3a 10 01 00 00 00 00 00 01 00 00 00 00 01 00 b0 d3 72 38",
        &after_add_hours,
    );
    opens::<Packed>("01 81 60 3c c3 01 c8 b4 9f 77", &["mcu!read"]);
}

/// The first release took an included file's names as they were spelt, and so had this fingerprint.
#[test]
fn a_released_state_of_names_with_decomposed_accents_still_opens() {
    seqmon::interaction! { Accented { include "released/decomposed.seq"; } }
    const RELEASED: u32 = 0x6938_9a4b;
    assert_ne!(Accented::FINGERPRINT, RELEASED);
    let restored = forge_with::<Accented>(RELEASED, &[1]).unwrap();
    assert!(restored.expected().map(Accented::message).eq(["cup"]));
    assert_eq!(forge_with::<Accented>(RELEASED ^ 1, &[1]), None);
}

#[test]
fn what_an_off_build_saves_is_not_real_and_force_on_overrides_it() {
    seqmon::interaction! { A { a!x; a!y; } }
    let dependencies = r#"seqmon = { path = CORE, features = ["off", "serde"] }
        postcard = { version = "1", default-features = false }"#;
    let fixture = Fixture::new("saved-off", 2024, dependencies);
    fixture.write(
        "src/main.rs",
        r#"seqmon::interaction! { A { a!x; a!y; } }
        fn main() {
            let mut monitor = seqmon::Monitor::new();
            monitor.observe(A::ASendsX).unwrap();
            let buffer = &mut [0; 16];
            let saved = postcard::to_slice(&monitor, buffer).unwrap();
            assert_eq!(postcard::from_bytes(saved), Ok(monitor));
            let keyed = seqmon::Keyed::<A, u8, 1>::new().observe(A::ASendsY, None);
            println!("{} {} {} {saved:?}", seqmon::ENABLED, monitor.observe(A::ASendsX).is_err(), keyed.is_err());
        }"#,
    );
    let restore = |args: &[&str], checks: &str| {
        let output = run(&mut fixture.cargo(args)).success();
        serde_json::from_str::<Monitor<A>>(output.strip_prefix(checks).expect(&output))
    };
    let refusal = restore(&["run"], "false false false").unwrap_err();
    assert_has(&refusal.to_string(), &["a build with the `off` feature"]);
    let real = restore(&["run", "--features", "seqmon/force-on"], "true true true").unwrap();
    assert!(real.expected().eq([A::ASendsY]));
}
