//! How labels and participants become names.

use std::collections::BTreeSet;

use seqmon_codegen::names::camel_case;

use super::{mmd, puml};

fn names(labels: &[&str]) -> Vec<String> {
    let outcome =
        puml(&labels.iter().map(|label| format!("A -> B : {label}\n")).collect::<String>());
    outcome.spec().arrows().map(|(_, arrow)| arrow.message.text.clone()).collect()
}

#[test]
fn a_name_is_the_labels_first_words() {
    for (label, name) in [
        ("Read sample", "read_sample"),
        ("getHTTPStatus()", "get_http_status"),
        ("get_limit(domain, &limit)", "get_limit"),
        ("write(0x0A)", "write_0x0a"),
        ("3. Send the key", "send_the_key"),
        ("200 OK", "_200_ok"),
        ("Result<void>", "result_void"),
        ("copy the whole image to the second flash bank", "copy_the_whole_image"),
        ("Größe prüfen", "größe_prüfen"),
        ("", "unlabelled"),
        ("???", "message"),
    ] {
        assert_eq!(names(&[label]), [name]);
    }
}

#[test]
fn markup_and_spacing_do_not_make_another_message() {
    let same = [
        "set(a, b)",
        "set( a,b )",
        "**set**(a,\\nb)",
        "<color:red>set</color>(<b>a</b>, b)",
        "[[http://a.invalid set]](a, <U+0062>)",
    ];
    assert_eq!(names(&same), ["set"; 5]);
}

#[test]
fn similar_labels_get_different_names_whatever_their_order() {
    let mut labels = [
        "read",
        "read(id)",
        "Read",
        "read()",
        "read?",
        "m_1",
        "m1",
        "Option<U>",
        "Option<I>",
        "a--b",
        "a++b",
        "report(first_long_argument, second_long_argument, ok)",
        "report(first_long_argument, second_long_argument, failed)",
    ];
    let mut forwards = names(&labels);
    assert_eq!(forwards[..2], ["read", "read_id"]);
    assert_eq!(forwards[11..], ["report_ok", "report_failed"]);
    assert_eq!(
        BTreeSet::from_iter(forwards.iter().map(|name| camel_case(name))).len(),
        labels.len()
    );
    labels.reverse();
    forwards.reverse();
    assert_eq!(names(&labels), forwards);
}

#[test]
fn digests_never_change() {
    assert_eq!(names(&["Create", "Create()"]), ["create", "create_8535"]);
}

#[test]
fn lifelines_stay_distinct_and_can_begin_a_variant() {
    let outcome = mmd("a->>A: m\nb c->>b_c: m\n1st->>_2: m");
    let names = outcome.lifelines();
    assert_eq!([names[1], names[3], names[4], names[5]], ["A", "b_c", "p_1st", "p__2"]);
    assert_eq!(BTreeSet::from_iter(names.iter().map(|name| camel_case(name))).len(), 6);
}

#[test]
fn a_comment_fixes_a_name() {
    let text = "%% seqmon: message Go = Start the <b>motor</b>\n%% seqmon: lifeline loop = L\nL->>B: Start the motor";
    assert_eq!(mmd(text).shape(), "loop>B:Go");
    puml("' seqmon: message go = gone").warns(&["the diagram has no `gone`"]);
    puml("' seqmon: message b = a\nA -> B : a\nA -> B : b").fails("d:2:1", "both be named `b`");
    puml("' seqmon: message 1 = a").fails("d:2:1", "not a name");
}

#[test]
fn no_name_holds_an_invisible_character() {
    for (label, name) in [
        ("Sent 👨\u{200d}🚀", "sent"),
        ("⚠\u{fe0f} Overheat", "overheat"),
        ("1\u{fe0f}\u{20e3} wake", "_1_wake"),
        ("re\u{200c}try", "retry"),
        ("ping\u{3164}", "ping"),
        ("葛\u{e0100}", "葛"),
        ("❤\u{fe0f}", "message"),
        // Persian is spelt with this one.
        ("می\u{200c}رود", "می\u{200c}رود"),
    ] {
        assert_eq!(names(&[label]), [name]);
    }
    assert_eq!(mmd("⚙\u{fe0f} Motor->>Pump\u{200d}: m").lifelines(), ["Motor", "Pump"]);
}

#[test]
fn dropping_an_invisible_character_renames_no_other_message() {
    let names = names(&["Sent!", "Sent ✔\u{fe0f}"]);
    assert_eq!(names[0], "sent");
    assert!(names[1].starts_with("sent_") && names[1].is_ascii(), "{names:?}");
}
