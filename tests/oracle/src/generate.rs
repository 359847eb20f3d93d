//! Random interactions.

use oorandom::Rand32;

use crate::{Action, Block, Declared, Sample, Statement};

/// Which constructs a sample may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Any.
    Any,
    /// No loop without a bound, so that the traces can all be listed.
    Finite,
}

impl Sample {
    /// An interaction with about `arrows` arrows.
    pub fn random(seed: u64, arrows: u32, shape: Shape) -> Self {
        Self::generate(Generator { random: Rand32::new(seed), shape, numbered: None }, arrows)
    }

    /// As [`Self::random`], but each arrow's message has a number of its own, as in `x_3`. Its
    /// traces are the paths through the diagram that it is without the numbers.
    pub fn located(seed: u64, arrows: u32, shape: Shape) -> Self {
        Self::generate(Generator { random: Rand32::new(seed), shape, numbered: Some(0) }, arrows)
    }

    /// As [`Self::random`], with some of `ignore`, `hide`, `never` and `key`. Ignoring makes any
    /// interaction endless, so a finite one has none.
    pub fn declaring(seed: u64, arrows: u32, shape: Shape) -> Self {
        let mut generator = Generator { random: Rand32::new(!seed), shape, numbered: None };
        let mut actions = |most: u32| -> Vec<Action> {
            (0..generator.below(most + 1)).map(|_| generator.action()).collect()
        };
        let ignored = actions(if shape == Shape::Finite { 0 } else { 2 });
        let mut hidden = actions(2);
        hidden.retain(|action| !ignored.contains(action));
        let mut sample = Self::random(seed, arrows, shape);
        let is_keyed =
            generator.one_in(2) && crate::text::keyed(&sample.to_string()).contains("(id)");
        sample.declared = Declared { ignored, hidden, has_never: generator.one_in(3), is_keyed };
        sample
    }

    fn generate(mut generator: Generator, arrows: u32) -> Self {
        let body = generator.block(arrows, true);
        let view = generator.one_in(2).then(|| 1 + generator.below(6) as u8);
        Self { body, view, declared: Declared::default(), prefers_terms: generator.one_in(3) }
    }
}

struct Generator {
    random: Rand32,
    shape: Shape,
    /// How many arrows have been numbered, if they are.
    numbered: Option<u8>,
}

impl Generator {
    fn below(&mut self, bound: u32) -> u32 {
        self.random.rand_range(0..bound)
    }

    fn one_in(&mut self, odds: u32) -> bool {
        self.below(odds) == 0
    }

    fn block(&mut self, mut arrows: u32, may_break: bool) -> Block {
        let mut block = Vec::new();
        while arrows > 0 {
            let share = 1 + self.below(arrows);
            block.push(self.statement(share, may_break));
            arrows -= share;
        }
        if may_break && self.one_in(12) {
            block.insert(self.below(block.len() as u32 + 1) as usize, Statement::Break);
        }
        block
    }

    fn operands(&mut self, arrows: u32, may_break: bool) -> Vec<Block> {
        let first = if self.one_in(8) { 0 } else { 1 + self.below(arrows.max(2) - 1) };
        let last = if self.one_in(4) { self.below(arrows - first + 1) } else { 0 };
        let shares = [first, arrows - first - last].into_iter().chain((last > 0).then_some(last));
        shares.map(|share| self.block(share, may_break)).collect()
    }

    fn statement(&mut self, arrows: u32, may_break: bool) -> Statement {
        if arrows == 1 && !self.one_in(3) {
            return self.arrow();
        }
        let is_finite = self.shape == Shape::Finite;
        match self.below(18) {
            0 => Statement::Seq(self.operands(arrows, may_break)),
            1 => Statement::Strict(self.operands(arrows, may_break)),
            2..=4 => Statement::Alt(self.operands(arrows, may_break)),
            5 => Statement::Par(self.operands(arrows, false)),
            6..=8 => Statement::Coreg(1 + self.below(7) as u8, self.operands(arrows, false)),
            9 => Statement::Ref(1 + self.below(2) as usize, self.block(arrows, may_break)),
            10 if may_break => {
                Statement::Opt([self.block(arrows, true), vec![Statement::Break]].concat())
            }
            11 => {
                let min = self.below(3);
                let max = (is_finite || !self.one_in(3)).then(|| min + self.below(2));
                Statement::Loop(min, max, self.block(arrows, true))
            }
            12 | 13 if !is_finite => Statement::Loop(0, None, self.block(arrows, true)),
            14 if !is_finite => Statement::WeakLoop(self.block(arrows, true)),
            15 => Statement::Partial(self.block(arrows, may_break)),
            16 | 17 => Statement::Try(self.operands(arrows, may_break)),
            _ => Statement::Opt(self.block(arrows, may_break)),
        }
    }

    fn action(&mut self) -> Action {
        Action {
            lifeline: self.below(3) as u8,
            is_send: self.one_in(2),
            message: self.below(2) as u8,
        }
    }

    fn arrow(&mut self) -> Statement {
        let lifeline = self.below(3) as u8;
        self.numbered = self.numbered.map(|count| count + 1);
        let message = self.below(2) as u8 + 2 * self.numbered.unwrap_or(0);
        let send = Action { lifeline, is_send: true, message };
        let other = (lifeline + 1 + self.below(2) as u8) % 3;
        match self.below(12) {
            0..=3 => Statement::Action(Action { is_send: self.one_in(2), ..send }),
            4 => Statement::Arrow(send, vec![other, 3 - lifeline - other]),
            5 => Statement::Arrow(send, vec![lifeline]),
            _ => Statement::Arrow(send, vec![other]),
        }
    }
}
