//! A set of small numbers for each state of an automaton.

#[derive(Clone, Debug)]
pub(super) struct Masks {
    words: usize,
    bits: Box<[u64]>,
}

impl Masks {
    /// `rows` empty sets of numbers below `bound`.
    pub fn new(rows: usize, bound: usize) -> Self {
        let words = bound.div_ceil(64);
        Self { words, bits: vec![0; rows * words].into() }
    }

    /// `rows` sets of all the numbers below `bound`.
    pub fn full(rows: usize, bound: usize) -> Self {
        let mut row = Self::new(1, bound);
        (0..bound).for_each(|number| row.insert(0, number));
        Self { bits: row.bits.repeat(rows).into(), ..row }
    }

    pub fn rows(&self) -> usize {
        self.bits.len() / self.words
    }

    /// `rows` empty sets like these.
    pub fn blank(&self, rows: usize) -> Self {
        Self { words: self.words, bits: vec![0; rows * self.words].into() }
    }

    /// The words in all rows, as a measure of work.
    pub fn size(&self) -> usize {
        self.bits.len()
    }

    pub fn insert(&mut self, row: usize, number: usize) {
        self.bits[row * self.words + number / 64] |= 1 << (number % 64);
    }

    pub fn contains(&self, row: usize, number: usize) -> bool {
        self.bits[row * self.words + number / 64] >> (number % 64) & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.bits.iter().all(|&word| word == 0)
    }

    /// Adds the set in row `from` of `other` to the set in `row`.
    #[inline(always)]
    pub fn add(&mut self, row: usize, other: &Self, from: usize) {
        let mut word = 0;
        while word < self.words {
            self.bits[row * self.words + word] |= other.bits[from * self.words + word];
            word += 1;
        }
    }

    /// Row by row, the numbers that are in both.
    pub fn and(&self, other: &Self) -> Self {
        self.zip(other, |mine, theirs| mine & theirs)
    }

    /// Row by row, the numbers that are not in `other`.
    pub fn without(&self, other: &Self) -> Self {
        self.zip(other, |mine, theirs| mine & !theirs)
    }

    /// One row: the union of all.
    pub fn union(&self) -> Self {
        let mut union = self.blank(1);
        for row in 0..self.rows() {
            union.add(0, self, row);
        }
        union
    }

    /// Every row with only `number`, if it has it.
    pub fn only(&self, number: usize) -> Self {
        let mut only = self.blank(self.rows());
        for row in (0..self.rows()).filter(|&row| self.contains(row, number)) {
            only.insert(row, number);
        }
        only
    }

    /// Adds to `changed` the numbers that are in just one of two rows.
    #[inline(always)]
    pub fn add_difference(&self, one: usize, other: usize, changed: &mut Self, row: usize) {
        let mut word = 0;
        while word < self.words {
            changed.bits[row * self.words + word] |=
                self.bits[one * self.words + word] ^ self.bits[other * self.words + word];
            word += 1;
        }
    }

    #[inline(always)]
    fn zip(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        let mut bits = self.bits.clone();
        let mut at = 0;
        while at < bits.len() {
            bits[at] = combine(bits[at], other.bits[at]);
            at += 1;
        }
        Self { words: self.words, bits }
    }
}
