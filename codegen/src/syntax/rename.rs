//! Changes a syntax tree in place.

use std::collections::BTreeMap;

use super::{Arrow, Block, Kind, Name, NameKind, Operator, Spec, Target};

impl Block {
    /// Calls `change` on each statement in it, at any depth.
    pub(crate) fn change_statements(&mut self, change: &mut impl FnMut(&mut Kind)) {
        let mut pending = vec![self];
        while let Some(block) = pending.pop() {
            for statement in &mut block.statements {
                change(&mut statement.kind);
                pending.extend(statement.kind.blocks_mut());
            }
        }
    }

    /// Calls `change` on each arrow in it, at any depth.
    pub(crate) fn change_arrows(&mut self, change: &mut impl FnMut(&mut Arrow)) {
        self.change_statements(&mut |kind| {
            if let Kind::Arrow(arrow) = kind {
                change(arrow);
            }
        });
    }
}

impl Spec {
    /// Its body, and that of each fragment.
    pub(crate) fn bodies_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let fragments = self.fragments.iter_mut().map(|fragment| &mut fragment.body);
        std::iter::once(&mut self.body).chain(fragments)
    }

    /// Replaces each name for which `new_name` gives another.
    pub(crate) fn rename(&mut self, mut new_name: impl FnMut(NameKind, &str) -> Option<String>) {
        let mut relabel = |kind: NameKind, labels: &mut BTreeMap<String, String>| {
            let moved = std::mem::take(labels).into_iter();
            labels
                .extend(moved.map(|(name, label)| (new_name(kind, &name).unwrap_or(name), label)));
        };
        relabel(NameKind::Lifeline, &mut self.labels.lifelines);
        relabel(NameKind::Message, &mut self.labels.messages);
        let mut blocks: Vec<&mut Block> = self.bodies_mut().collect();
        while let Some(Block { statements, scenery, .. }) = blocks.pop() {
            for name in scenery.iter_mut().flat_map(|one| one.shown.lifelines_mut()) {
                if let Some(text) = new_name(NameKind::Lifeline, name) {
                    *name = text;
                }
            }
            blocks.extend(statements.iter_mut().flat_map(|one| one.kind.blocks_mut()));
        }
        let mut rename = |kind: NameKind, name: &mut Name| {
            if let Some(text) = new_name(kind, &name.text) {
                name.text = text;
            }
        };
        for body in self.bodies_mut() {
            body.change_statements(&mut |kind| rename_in_statement(kind, &mut rename));
        }
        self.rename_in_declarations(&mut rename);
    }

    fn rename_in_declarations(&mut self, rename: &mut impl FnMut(NameKind, &mut Name)) {
        let declared = &mut self.declarations;
        let mut lists = vec![&mut declared.ignored, &mut declared.hidden, &mut declared.never];
        for deadline in &mut self.deadlines {
            lists.extend([&mut deadline.after, &mut deadline.expect]);
        }
        for quiet in &mut self.quiet_times {
            lists.extend([&mut quiet.after, &mut quiet.forbid, &mut quiet.unless]);
        }
        for action in lists.into_iter().flatten() {
            rename(NameKind::Lifeline, &mut action.lifeline);
            action.message.iter_mut().for_each(|name| rename(NameKind::Message, name));
        }
        for name in self.lifelines.iter_mut().chain(&mut self.view).flatten() {
            rename(NameKind::Lifeline, name);
        }
        self.messages.iter_mut().flatten().for_each(|name| rename(NameKind::Message, name));
        self.fragments.iter_mut().for_each(|it| rename(NameKind::Fragment, &mut it.name));
        declared.key.iter_mut().for_each(|name| rename(NameKind::Key, name));
        declared.given_names.iter_mut().for_each(|given| rename(given.kind, &mut given.name));
    }
}

fn rename_in_statement(kind: &mut Kind, rename: &mut impl FnMut(NameKind, &mut Name)) {
    match kind {
        Kind::Arrow(Arrow { from, to, message, key }) => {
            let receivers = match to {
                Target::Lifelines(names) => names.as_mut_slice(),
                Target::Outside | Target::Local => &mut [],
            };
            from.iter_mut().chain(receivers).for_each(|name| rename(NameKind::Lifeline, name));
            rename(NameKind::Message, message);
            key.iter_mut().for_each(|name| rename(NameKind::Key, name));
        }
        Kind::Compose(Operator::Coreg(names), _) => {
            names.iter_mut().for_each(|name| rename(NameKind::Lifeline, name));
        }
        Kind::Ref(name) => rename(NameKind::Fragment, name),
        Kind::Compose(Operator::Seq | Operator::Strict | Operator::Alt | Operator::Par, _)
        | Kind::Opt(_)
        | Kind::Partial(_)
        | Kind::Try(_)
        | Kind::Loop(..)
        | Kind::Break
        | Kind::Include(_) => {}
    }
}
