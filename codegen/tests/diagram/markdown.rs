//! Diagrams in Markdown, and the selectors that pick one.

use super::{Format, Outcome};

const DOCUMENT: &str = "\
# Design
```mermaid
flowchart TD
```
## **Cold** boot (v2)
1. First:
   ```mermaid
   sequenceDiagram
     A->>B: boot
   ```

Halt
----
### Steps
> ~~~plantuml
> A -> B : halt
> ~~~
## Steps
````markdown
# Not a heading
```mermaid
sequenceDiagram
```
````
<!--
```mermaid
sequenceDiagram
A-->>B: old
```
-->
::: mermaid
sequenceDiagram
A->>B: last
:::
";

fn select(selector: &str) -> Outcome {
    Outcome::of(Format::Markdown, DOCUMENT, Some(selector))
}

#[test]
fn numbers_count_sequence_diagrams_and_positions_are_the_documents() {
    assert_eq!(select("1").places(), ["d:9:6 A->>B: boot"]);
    assert_eq!(select("2").places(), ["d:16:3 A -> B : halt"]);
    assert_eq!(select("3").shape(), "A>B:last");
}

#[test]
fn a_heading_is_given_by_its_text_or_its_anchor() {
    for (selector, shape) in [
        ("Cold boot (v2)", "A>B:boot"),
        ("cold-boot-v2", "A>B:boot"),
        ("halt", "A>B:halt"),
        ("steps", "A>B:halt"),
        ("steps-1", "A>B:last"),
    ] {
        assert_eq!(select(selector).shape(), shape, "{selector}");
    }
}

#[test]
fn an_unclear_selector_is_an_error_that_lists_the_choices() {
    Outcome::of(Format::Markdown, DOCUMENT, None)
        .fails("d:7:4", "`#1` or `#cold-boot-v2` (line 7)");
    select("design").fails("d:7:4", "matches 3 sequence diagrams");
    select("Steps").fails("d:15:3", "matches 2 sequence diagrams");
    select("4").fails("d:7:4", "`#3` or `#steps-1`");
    select("cold-boot").fails("d:7:4", "did you mean `#cold-boot-v2`");
    Outcome::of(Format::Markdown, "# Prose", None).fails("d:1:1", "no sequence diagram");
}

#[test]
fn no_diagram_is_hidden_by_what_stands_before_it() {
    for opening in [
        "```{mermaid}\n:caption: Boot\n:zoom:\n",
        "<!-- a\nb --></div>\n\n```mermaid",
        "<!-- ```mermaid\nsequenceDiagram\nA-->>B: old\n``` --> c\n\n```mermaid",
    ] {
        let text = format!("{opening}\nsequenceDiagram\nA->>B: m\n```");
        assert_eq!(Outcome::of(Format::Markdown, text, None).shape(), "A>B:m", "{opening}");
    }
    let text = "```{uml}\n:align: center\nA -> B : m\n```";
    assert_eq!(Outcome::of(Format::Markdown, text, None).shape(), "A>B:m");
}

#[test]
fn other_diagrams_are_numbered_after_the_fences_of_plantuml_and_mermaid() {
    let text = "# Boot\n```msc\nA,B; A->B [label=chart];\n```\n\\startuml\nA -> B : command\n\\enduml\n\
        ```{eval-rst}\n.. uml::\n\n  A -> B : directive\n```\n```puml\nA -> B : fence\n```";
    let read = |selector| Outcome::of(Format::Markdown, text, selector);
    for (number, label) in [("1", "fence"), ("2", "chart"), ("3", "command"), ("4", "directive")] {
        assert_eq!(read(Some(number)).warns(&[]).shape(), format!("A>B:{label}"));
    }
    for selector in [None, Some("boot")] {
        assert_eq!(read(selector).warns(&["of 4 sequence diagrams"]).shape(), "A>B:fence");
    }
}
