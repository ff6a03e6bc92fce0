//! The calls that have not yet returned. It is our own record, apart from the program's stack.

use super::instruction::InstructionId;

/// The stack has room for half as many frames. More are open only if `jal` is used as a plain jump.
const MOST_KEPT: usize = 1 << 21;

#[derive(Clone, Copy, Debug)]
pub struct Call {
    /// The instruction that made the call.
    pub at: InstructionId,
    /// The address that it went to.
    pub callee: u32,
    /// The stack pointer at the call, which must be the same at the return.
    pub stack_pointer: i32,
}

#[derive(Clone, Default)]
pub struct CallStack {
    /// The outermost comes first.
    open: Vec<Call>,
    /// How many more were open, and have been dropped to keep the memory within bounds.
    forgotten: usize,
}

impl CallStack {
    #[inline(always)]
    pub fn push(&mut self, call: Call) {
        if self.open.len() == MOST_KEPT {
            self.forget_the_outer_half();
        }
        self.open.push(call);
    }

    #[cold]
    fn forget_the_outer_half(&mut self) {
        self.open.drain(..MOST_KEPT / 2);
        self.forgotten += MOST_KEPT / 2;
    }

    #[inline(always)]
    pub fn pop(&mut self) {
        self.open.pop();
    }

    #[inline(always)]
    pub fn innermost(&self) -> Option<Call> {
        self.open.last().copied()
    }

    /// The outermost comes first.
    pub fn open(&self) -> &[Call] {
        &self.open
    }

    pub fn depth(&self) -> usize {
        self.open.len() + self.forgotten
    }

    pub fn is_complete(&self) -> bool {
        self.forgotten == 0
    }

    /// Closes the innermost call that returns to `address`, with all the calls inside it.
    /// Returns that call, if there is one.
    pub fn unwind_to(&mut self, address: u32) -> Option<Call> {
        let position = self.open.iter().rposition(|call| call.at.address_after() == address)?;
        let call = self.open[position];
        self.open.truncate(position);
        Some(call)
    }
}
