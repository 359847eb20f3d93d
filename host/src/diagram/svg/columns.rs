//! Spaces the lifelines so that every label has room.

use seqmon_codegen::scenery::Side;

use super::font::Text;
use super::remarks::{NOTE_GAP, OVERHANG, note_width};
use super::scene::{Item, Lifeline, Message, NoteBox, Scene};

/// The space between a frame and what it holds.
pub const FRAME_PADDING: i64 = 12;
/// How far the loop of a message to oneself reaches.
pub const LOOP_WIDTH: i64 = 30;
/// The space on each side of a label.
pub const LABEL_MARGIN: i64 = 16;
const HEAD_GAP: i64 = 20;
/// The space between a box and the heads or the caption in it.
const BOX_PADDING: i64 = 8;

pub fn head_width(lifeline: &Lifeline) -> i64 {
    (lifeline.title.width + 20).max(76)
}

/// The length of an arrow with one end in the outside world.
pub fn stub_width(label: &Text) -> i64 {
    (label.width + 2 * LABEL_MARGIN).max(52)
}

/// How far the head of each lifeline, or the box around it, reaches to the left and to the right.
pub fn reaches(scene: &Scene<'_>) -> Vec<[i64; 2]> {
    let mut reaches: Vec<_> = scene.lifelines.iter().map(|one| [head_width(one) / 2; 2]).collect();
    for enclosure in &scene.enclosures {
        let heads: i64 = reaches[enclosure.first..=enclosure.last].iter().flatten().sum();
        let extra = BOX_PADDING + (enclosure.caption.width - heads).max(0) / 2;
        reaches[enclosure.first][0] += extra;
        reaches[enclosure.last][1] += extra;
    }
    reaches
}

/// The x coordinate of each lifeline; the first is at 0.
pub fn place(scene: &Scene<'_>) -> Vec<i64> {
    let mut needs = Needs(vec![Vec::new(); scene.lifelines.len()]);
    for (left, pair) in reaches(scene).windows(2).enumerate() {
        needs.between(left, left + 1, pair[0][1] + pair[1][0] + HEAD_GAP);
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
                    self.between(column, column + 1, name.width + LABEL_MARGIN + clearance);
                }
                Item::Note(note) => self.note(note, clearance),
                Item::Ref(..) | Item::Break | Item::Divider(..) | Item::Delay(_) => {}
            }
        }
    }

    fn note(&mut self, note: &NoteBox, clearance: i64) {
        let Some((first, last)) = note.span else { return };
        let width = note_width(note);
        let (left, right) = match note.side {
            Side::Left => (NOTE_GAP + width, 0),
            Side::Right => (0, NOTE_GAP + width),
            Side::Over if first == last => (width / 2, width / 2),
            Side::Over => (OVERHANG, OVERHANG),
        };
        if note.side == Side::Over {
            self.between(first, last, width - 2 * OVERHANG);
        }
        self.between(first.saturating_sub(1), first, left + clearance);
        self.between(last, last + 1, right + clearance);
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
