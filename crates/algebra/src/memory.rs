//! The heap, and what happens when it runs out. Left alone, Rust and GMP abort, and FLINT also writes to standard output.
//!
//! A program takes mimalloc's heap, since CAD makes and frees millions of small numbers.

use std::alloc::{GlobalAlloc, Layout};
use std::ffi::c_void;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use libmimalloc_sys::{
    mi_free, mi_malloc, mi_malloc_aligned, mi_option_set_default, mi_option_t, mi_realloc, mi_zalloc,
};
use mimalloc::MiMalloc;

type AllocateAligned = unsafe extern "C" fn(usize, usize) -> *mut c_void;
type Release = unsafe extern "C" fn(*mut c_void);

/// `mi_option_purge_delay`: how long freed pages are kept. In mimalloc's own second, growing lists leave as much unused
/// memory behind as they hold.
const PURGE_DELAY_OPTION: mi_option_t = 15;
const PURGE_DELAY_MILLISECONDS: libc::c_long = 25;

static HANDLER: OnceLock<fn() -> !> = OnceLock::new();
/// The functions for aligned blocks that FLINT had in the host's process.
static HOST_ALIGNED: OnceLock<(AllocateAligned, Release)> = OnceLock::new();

/// Ends the process with the status of a limit. It allocates nothing.
pub fn exit_for_lack_of_memory() -> ! {
    const MESSAGE: &str = "error: out of memory: the system refused an allocation\n";
    static IS_SAID: AtomicBool = AtomicBool::new(false);
    while IS_SAID.swap(true, Ordering::SeqCst) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    // SAFETY: the message is valid for its length, and `_exit` runs no code of this process.
    unsafe {
        libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
        libc::_exit(3)
    }
}

#[inline]
fn granted<T>(block: *mut T) -> *mut T {
    if block.is_null() { HANDLER.get().copied().unwrap_or(exit_for_lack_of_memory)() } else { block }
}

/// mimalloc, but a refusal ends the process with status 3.
pub struct ExitingAllocator;

// SAFETY: every call goes to `MiMalloc` with its arguments unchanged.
unsafe impl GlobalAlloc for ExitingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for the trait.
        granted(unsafe { MiMalloc.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for the trait.
        granted(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as for the trait.
        granted(unsafe { MiMalloc.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as for the trait.
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

/// With `OWN` on mimalloc's heap, and else on `malloc`'s.
extern "C" fn allocate<const OWN: bool>(size: usize) -> *mut c_void {
    // SAFETY: both take any size.
    granted(unsafe { if OWN { mi_malloc(size) } else { libc::malloc(size.max(1)) } })
}

extern "C" fn allocate_zeroed<const OWN: bool>(count: usize, size: usize) -> *mut c_void {
    let bytes = count.saturating_mul(size);
    // SAFETY: both take any size.
    granted(unsafe { if OWN { mi_zalloc(bytes) } else { libc::calloc(bytes.max(1), 1) } })
}

unsafe extern "C" fn resize<const OWN: bool>(block: *mut c_void, size: usize) -> *mut c_void {
    // SAFETY: the libraries pass only blocks of this heap.
    granted(unsafe { if OWN { mi_realloc(block, size.max(1)) } else { libc::realloc(block, size.max(1)) } })
}

unsafe extern "C" fn release<const OWN: bool>(block: *mut c_void) {
    // SAFETY: as for `resize`.
    unsafe { if OWN { mi_free(block) } else { libc::free(block) } }
}

unsafe extern "C" fn resize_for_gmp<const OWN: bool>(block: *mut c_void, _: usize, size: usize) -> *mut c_void {
    // SAFETY: as for `resize`.
    unsafe { resize::<OWN>(block, size) }
}

unsafe extern "C" fn release_for_gmp<const OWN: bool>(block: *mut c_void, _: usize) {
    // SAFETY: as for `resize`.
    unsafe { release::<OWN>(block) }
}

fn host_aligned() -> (AllocateAligned, Release) {
    *HOST_ALIGNED.get_or_init(|| {
        let mut allocate = None;
        let mut release = None;
        // SAFETY: FLINT writes one function to each place.
        unsafe {
            crate::flint::__flint_get_all_memory_functions(
                &mut None,
                &mut None,
                &mut None,
                &mut None,
                &mut allocate,
                &mut release,
            );
        }
        allocate.zip(release).expect("FLINT has functions for aligned blocks")
    })
}

unsafe extern "C" fn allocate_aligned<const OWN: bool>(alignment: usize, size: usize) -> *mut c_void {
    // SAFETY: FLINT passes a power of two, and a multiple of it.
    granted(unsafe { if OWN { mi_malloc_aligned(size, alignment) } else { host_aligned().0(alignment, size) } })
}

/// `__flint_set_memory_functions` would not do: it changes the layout of aligned blocks, of which the host may hold some.
///
/// # Safety
///
/// With `OWN`, the libraries must hold no block yet.
unsafe fn replace_functions<const OWN: bool>() {
    let release_aligned = if OWN { release::<OWN> } else { host_aligned().1 };
    // SAFETY: every block that the libraries free is of the chosen heap.
    unsafe {
        crate::flint::__gmp_set_memory_functions(
            Some(allocate::<OWN>),
            Some(resize_for_gmp::<OWN>),
            Some(release_for_gmp::<OWN>),
        );
        crate::flint::__flint_set_all_memory_functions(
            Some(allocate::<OWN>),
            Some(allocate_zeroed::<OWN>),
            Some(resize::<OWN>),
            Some(release::<OWN>),
            Some(allocate_aligned::<OWN>),
            Some(release_aligned),
        );
    }
}

/// Makes FLINT, GMP and MPFR allocate and end as [`ExitingAllocator`] does. It must be the first thing that `main` does.
pub fn exit_when_out_of_memory() {
    // SAFETY: nothing has used the libraries, and no other thread reads mimalloc's options yet.
    unsafe {
        mi_option_set_default(PURGE_DELAY_OPTION, PURGE_DELAY_MILLISECONDS);
        replace_functions::<true>();
    }
}

/// For a library in another's process: the thread that is refused memory calls `handler`. FLINT, GMP and MPFR keep
/// `malloc`'s heap, since the host may have used them already.
pub fn on_out_of_memory(handler: fn() -> !) {
    HANDLER.get_or_init(|| handler);
    // SAFETY: the heap stays the same.
    unsafe { replace_functions::<false>() }
}

/// Frees FLINT's caches of the calling thread, which would outlive it. Values that the thread made stay valid.
pub fn release_thread_caches() {
    // SAFETY: FLINT builds a cache again when it next needs it.
    unsafe { crate::flint::flint_cleanup() }
}

#[cfg(test)]
mod tests {
    use crate::flint::{flint_aligned_alloc, flint_aligned_free};

    #[test]
    fn an_aligned_block_of_the_host_is_freed_as_it_was_allocated() {
        const BYTES: usize = 4096;
        // SAFETY: each block is written within its size, and freed once.
        unsafe {
            let earlier = flint_aligned_alloc(BYTES, BYTES);
            super::on_out_of_memory(super::exit_for_lack_of_memory);
            for block in [earlier, flint_aligned_alloc(BYTES, BYTES)] {
                assert_eq!(block.addr() % BYTES, 0);
                block.write_bytes(0xff, BYTES);
                flint_aligned_free(block);
            }
        }
    }
}
