//! Every bound on the input. Limits count work, never seconds, so a build gives the same result
//! on every machine. `docs/language.md` lists them for users.

/// Blocks, fragments and includes inside one another. Passes over the syntax tree recurse, and
/// this keeps them within a 2 MiB stack in an unoptimised build.
pub const NESTING: usize = 128;
/// Bytes in one specification file.
pub(crate) const FILE_BYTES: usize = 8 << 20;
/// Bytes in the name of a lifeline or a message. Every format that we write can hold such a name.
pub const NAME_BYTES: usize = 256;
/// Distinct lifelines.
pub const LIFELINES: usize = 256;
/// Distinct actions, hidden ones included.
pub const ACTIONS: usize = 16_384;
/// The count of a counted loop.
pub const ROUNDS: u32 = 100_000;
/// Actions once fragments and counted loops are written out.
pub const SIZE: u64 = 250_000;
/// Deadlines in one interaction, and likewise quiet times. A device has a bit for each in a word.
pub(crate) const CLOCKS: usize = 32;
/// Errors or warnings of one kind that are worth reporting. Each searches the known names for a
/// suggestion, so this also keeps the work linear.
pub(crate) const REPORTED: usize = 20;
/// The default of `max_states`.
pub const STATES: usize = 150_000;
/// The highest `max_states`.
pub const STATES_CEILING: usize = 20_000_000;
/// Steps of work allowed for each state of `max_states`.
pub(crate) const WORK_PER_STATE: u64 = 40;

/// The work allowed when `max_states` states are. Lowering `max_states` does not lower it.
pub fn work(max_states: usize) -> u64 {
    max_states.max(STATES) as u64 * WORK_PER_STATE
}

/// A stage used all the work that it was allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

impl std::fmt::Display for Exhausted {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the limit on work was reached")
    }
}

impl std::error::Error for Exhausted {}

/// The work that a stage may still do.
#[derive(Clone, Debug)]
pub struct Budget {
    left: u64,
}

impl Budget {
    /// A budget of `steps` steps.
    pub fn new(steps: u64) -> Self {
        Self { left: steps }
    }

    /// The steps that are left.
    pub(crate) fn left(&self) -> u64 {
        self.left
    }

    /// Sets aside `1 / parts` of what is left, as a budget of its own.
    pub(crate) fn share(&mut self, parts: u64) -> Self {
        let share = Self { left: self.left / parts };
        self.left -= share.left;
        share
    }

    /// Takes back what is left of a share.
    pub(crate) fn restore(&mut self, share: Self) {
        self.left += share.left;
    }

    /// Takes `steps` from the budget.
    #[inline(always)]
    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        if self.left < steps as u64 {
            self.left = 0;
            return Err(Exhausted);
        }
        self.left -= steps as u64;
        Ok(())
    }
}
