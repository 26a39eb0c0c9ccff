//! Gives every timed pass fresh pages for what it allocates.
//!
//! Left alone, glibc keeps freed blocks of up to 32 MiB and returns larger ones. Whether a contender
//! pays for page faults would then depend on the size of its result, and on earlier workloads.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code, reason = "the standard library cannot configure the allocator")]
pub fn release_free_pages() {
    use std::ffi::c_int;

    const M_TRIM_THRESHOLD: c_int = -1;
    const M_MMAP_THRESHOLD: c_int = -3;

    // SAFETY: These are the signatures in malloc.h, and neither function takes a pointer.
    unsafe extern "C" {
        safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        safe fn malloc_trim(padding_bytes: usize) -> c_int;
    }
    // glibc raises these as large blocks are freed. They are fixed at the limits of that, so that
    // a pass reuses what it has freed itself, as a program that has run for a while does.
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
    malloc_trim(0);
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn release_free_pages() {}
