//! The command's allocator: the system's, behind lists of the small blocks that each thread has freed.
//!
//! An integral makes thousands of short-lived polynomials and formulas. A list hands out a block in a few
//! instructions, because Rust tells the size of what it frees. Each block is the system's own, so any thread may free it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

/// Sizes are rounded up to a multiple of this, which is also the alignment of each block.
const GRAIN: usize = 16;
const CLASSES: usize = 64;
/// A thread keeps at most so many blocks of one size, and so 8 MiB in all.
const LONGEST_LIST: usize = 256;

pub struct Recycling;

/// Each block starts with a pointer to the next.
struct List {
    first: Cell<*mut u8>,
    /// How many more it takes. That is none while no [`Keeper`] lives to empty it.
    room: Cell<usize>,
}

/// Opens the lists of a thread, and empties them when the thread ends.
struct Keeper;

thread_local! {
    static LISTS: [List; CLASSES] =
        const { [const { List { first: Cell::new(ptr::null_mut()), room: Cell::new(0) } }; CLASSES] };
    static KEEPER: Keeper = {
        LISTS.with(|lists| lists.iter().for_each(|list| list.room.set(LONGEST_LIST)));
        Keeper
    };
}

impl List {
    #[inline]
    fn pop(&self) -> Option<*mut u8> {
        let block = Some(self.first.get()).filter(|block| !block.is_null())?;
        // SAFETY: `push` wrote a pointer there, and the block has been the list's alone since.
        self.first.set(unsafe { block.cast::<*mut u8>().read() });
        self.room.set(self.room.get() + 1);
        Some(block)
    }

    /// False if there is no room.
    ///
    /// # Safety
    /// The block is of this list's class, and the caller gives it up.
    #[inline]
    unsafe fn push(&self, block: *mut u8) -> bool {
        let Some(room) = self.room.get().checked_sub(1) else { return false };
        // SAFETY: a block of any class is large enough for a pointer, and aligned for one.
        unsafe { block.cast::<*mut u8>().write(self.first.replace(block)) };
        self.room.set(room);
        true
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        LISTS.with(|lists| {
            for (class, list) in lists.iter().enumerate() {
                while let Some(block) = list.pop() {
                    // SAFETY: the system gave the block for this layout.
                    unsafe { System.dealloc(block, layout_of(class)) };
                }
                list.room.set(0);
            }
        });
    }
}

#[inline]
fn class_of(layout: Layout) -> Option<usize> {
    let class = layout.size().wrapping_sub(1) / GRAIN;
    (class < CLASSES && layout.align() <= GRAIN).then_some(class)
}

fn layout_of(class: usize) -> Layout {
    // SAFETY: the grain is a power of two, and the size is a small multiple of it.
    unsafe { Layout::from_size_align_unchecked((class + 1) * GRAIN, GRAIN) }
}

#[cold]
fn new_block(class: usize) -> *mut u8 {
    // This fails only while the thread ends, and then the lists stay closed.
    _ = KEEPER.try_with(|_| ());
    // SAFETY: the size is not zero.
    unsafe { System.alloc(layout_of(class)) }
}

// SAFETY: a block is in one list or with one caller, and the system always sees the layout that it gave the block for.
unsafe impl GlobalAlloc for Recycling {
    // Inlined, these would fill the processor's cache with copies of themselves.
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match class_of(layout) {
            Some(class) => LISTS.with(|lists| lists[class].pop()).unwrap_or_else(|| new_block(class)),
            // SAFETY: the caller's promise.
            None => unsafe { System.alloc(layout) },
        }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller gives up a block that `alloc` gave for this layout.
        unsafe {
            match class_of(layout) {
                Some(class) if LISTS.with(|lists| lists[class].push(block)) => {}
                class => System.dealloc(block, class.map_or(layout, layout_of)),
            }
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises a block of the old layout, and a size that makes a layout with its alignment.
        unsafe {
            let new = Layout::from_size_align_unchecked(size, old.align());
            match (class_of(old), class_of(new)) {
                (None, None) => System.realloc(block, old, size),
                (from, to) if from == to => block,
                _ => {
                    let moved = self.alloc(new);
                    if !moved.is_null() {
                        ptr::copy_nonoverlapping(block, moved, size.min(old.size()));
                        self.dealloc(block, old);
                    }
                    moved
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    /// The test runs on this allocator, as the command does.
    #[test]
    fn blocks_keep_their_contents_as_they_grow_shrink_and_change_threads() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut blocks = vec![Vec::<u8>::new(); 2000];
        for _ in 0..20 {
            let resize = || {
                for (mark, block) in (0..=u8::MAX).cycle().zip(&mut blocks) {
                    assert!(block.iter().all(|&byte| byte == mark));
                    let longest = 1 << random.u32(..12);
                    block.resize(random.usize(..longest), mark);
                    block.shrink_to_fit();
                }
            };
            std::thread::scope(|scope| drop(scope.spawn(resize)));
        }
    }
}
