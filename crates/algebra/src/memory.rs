//! What a program does when memory runs out. Left alone, Rust and GMP abort, and FLINT also writes to standard output.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_void;
use std::sync::atomic::{AtomicBool, Ordering};

/// Ends the process with the status of a limit. It allocates nothing.
fn out_of_memory() -> ! {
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
    if block.is_null() { out_of_memory() } else { block }
}

/// The system's allocator, but a refusal ends the process with status 3.
pub struct ExitingAllocator;

// SAFETY: every call goes to `System` with its arguments unchanged.
unsafe impl GlobalAlloc for ExitingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for the trait.
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for the trait.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as for the trait.
        granted(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as for the trait.
        unsafe { System.dealloc(block, layout) }
    }
}

extern "C" fn allocate(size: usize) -> *mut c_void {
    // SAFETY: `malloc` takes any size.
    granted(unsafe { libc::malloc(size.max(1)) })
}

extern "C" fn allocate_zeroed(count: usize, size: usize) -> *mut c_void {
    // SAFETY: `calloc` takes any sizes.
    granted(unsafe { libc::calloc(count.max(1), size.max(1)) })
}

unsafe extern "C" fn resize(block: *mut c_void, size: usize) -> *mut c_void {
    // SAFETY: the libraries pass only blocks that came from `malloc`.
    granted(unsafe { libc::realloc(block, size.max(1)) })
}

unsafe extern "C" fn resize_for_gmp(block: *mut c_void, _: usize, size: usize) -> *mut c_void {
    // SAFETY: as for `resize`.
    unsafe { resize(block, size) }
}

/// Makes FLINT, GMP and MPFR end as [`ExitingAllocator`] does. Call it before any of them is used.
pub fn exit_when_out_of_memory() {
    // SAFETY: the new functions use `malloc`'s heap, as the old ones do. `None` is GMP's own `free`.
    unsafe {
        crate::flint::__gmp_set_memory_functions(Some(allocate), Some(resize_for_gmp), None);
        crate::flint::__flint_set_memory_functions(
            Some(allocate),
            Some(allocate_zeroed),
            Some(resize),
            Some(libc::free),
        );
    }
}

/// Frees FLINT's caches of the calling thread, which would outlive it. Values that the thread made stay valid.
pub fn release_thread_caches() {
    // SAFETY: FLINT builds a cache again when it next needs it.
    unsafe { crate::flint::flint_cleanup() }
}
