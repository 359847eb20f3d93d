//! Spaces the lifelines so that every label has room.

use super::font::{self, Text};
use super::scene::{Item, Lifeline, Message, Scene};

/// The space between a frame and what it holds.
pub const FRAME_PADDING: i64 = 12;
/// How far the loop of a message to oneself reaches.
pub const LOOP_WIDTH: i64 = 30;
/// The space on each side of a label.
pub const LABEL_MARGIN: i64 = 16;
const HEAD_GAP: i64 = 24;

pub fn head_width(lifeline: &Lifeline) -> i64 {
    (font::bold(lifeline.title.width) + 24).max(76)
}

/// The length of an arrow with one end in the outside world.
pub fn stub_width(label: &Text) -> i64 {
    (label.width + 2 * LABEL_MARGIN).max(52)
}

/// The x coordinate of each lifeline; the first is at 0.
pub fn place(scene: &Scene<'_>) -> Vec<i64> {
    let mut needs = Needs(vec![Vec::new(); scene.lifelines.len()]);
    for (left, pair) in scene.lifelines.windows(2).enumerate() {
        needs.between(left, left + 1, (head_width(&pair[0]) + head_width(&pair[1])) / 2 + HEAD_GAP);
    }
    needs.items(&scene.items, 0);
    let mut xs: Vec<i64> = Vec::new();
    for needs in needs.0 {
        xs.push(needs.iter().map(|&(left, distance)| xs[left] + distance).max().unwrap_or(0));
    }
    xs
}

/// For each column, the least distances from columns to its left.
struct Needs(Vec<Vec<(usize, i64)>>);

impl Needs {
    fn between(&mut self, left: usize, right: usize, distance: i64) {
        if left < right && right < self.0.len() {
            self.0[right].push((left, distance));
        }
    }

    fn items(&mut self, items: &[Item<'_>], depth: i64) {
        // The borders of the nearest frames should clear the next lifeline too.
        let clearance = depth.min(3) * FRAME_PADDING + LABEL_MARGIN;
        for item in items {
            match item {
                Item::Message(message) => self.message(message, clearance),
                Item::Frame(frame) => {
                    frame.operands.iter().for_each(|operand| self.items(&operand.items, depth + 1));
                }
                &Item::Offending(ref name, column) => {
                    self.between(
                        column,
                        column + 1,
                        font::bold(name.width) + LABEL_MARGIN + clearance,
                    );
                }
                Item::Ref(..) | Item::Break => {}
            }
        }
    }

    fn message(&mut self, message: &Message, clearance: i64) {
        let Some((first, last)) = message.span() else { return };
        let width = stub_width(&message.label);
        match message.from {
            None => self.between(first.saturating_sub(1), first, width + clearance),
            Some(from) if message.returns() && first == last => {
                self.between(from, from + 1, LOOP_WIDTH + 8 + message.label.width + clearance);
            }
            Some(from) if message.to.is_empty() => self.between(from, from + 1, width + clearance),
            Some(from) => {
                let nearest = nearest(from, &message.to);
                self.between(from.min(nearest), from.max(nearest), width);
            }
        }
    }
}

/// The receiver next to the sender. The label stands between the two.
pub fn nearest(from: usize, to: &[usize]) -> usize {
    to.iter().copied().filter(|&to| to != from).min_by_key(|to| to.abs_diff(from)).unwrap_or(from)
}
