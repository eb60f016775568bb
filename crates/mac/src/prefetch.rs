//! In order of time, events jump all over a large network, and each would wait for memory.
//! The timers tell which are coming, so what they will touch can be fetched ahead.

use std::ptr;

/// From this many hops on, their state outgrows a core's own cache.
pub(crate) const HOPS_IN_CACHE: usize = 1024;
const CACHE_LINE: usize = 64;

/// Fetching takes three passes, since each reads what the last has brought.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pass {
    Station,
    Lists,
    Hearers,
}

#[inline(always)]
pub(crate) fn fetch<T>(item: Option<&T>) {
    let Some(item) = item else { return };
    for offset in (0..size_of::<T>()).step_by(CACHE_LINE) {
        branches::prefetch_read_data::<u8, 0>(
            ptr::from_ref(item).cast::<u8>().wrapping_add(offset),
        );
    }
}
