//! Marks a violation, or the end of a run, on the diagram.

use seqmon_codegen::model::Site;

use super::{Explainer, Fault, Violation};
use crate::diagram::{self, Marks};
use crate::run::Standing;

impl Explainer<'_> {
    /// The diagram as SVG, with the violation marked on it.
    pub fn picture(&self, violation: &Violation, place: &str) -> String {
        let Violation { fault, key, standing, readings, .. } = violation;
        let mut standing = readings.without_resumed(standing);
        standing.expected.retain(|site| !self.forbidden(fault).contains(&site.action));
        let what = self.headline(fault, key.as_ref()).replace('`', "");
        let marks = Marks {
            caption: Some(format!("{place}: {what}")),
            offending: fault.action(self.model),
            is_too_early: matches!(fault, Fault::TooEarly(..)),
            ..Marks::default()
        };
        self.marked(&standing, marks)
    }

    /// The diagram as SVG, with the end of a run marked on it.
    pub fn picture_of_end(&self, standing: &Standing, place: &str) -> String {
        let caption = Some(format!("{place}: the end of the trace"));
        self.marked(standing, Marks { caption, ..Marks::default() })
    }

    fn marked(&self, standing: &Standing, mut marks: Marks) -> String {
        let end = |site: &Site| {
            diagram::Site::new(site.pos, &self.model.alphabet.action_name(site.action))
        };
        marks.last = standing.last.iter().map(end).collect();
        marks.expected = standing.expected.iter().map(end).collect();
        diagram::svg(&self.document.spec, Some(&self.document.name.text), &marks)
    }
}
