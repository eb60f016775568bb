//! In order of time, events jump all over a large network, and each would wait for memory.
//! The timers tell which are coming, so what they will touch can be fetched ahead.

/// From this many hops or stations on, their state outgrows a core's own cache.
pub(crate) const HOPS_IN_CACHE: usize = 1024;
const CACHE_LINE: usize = 64;

/// Fetching takes three passes, since each reads what the last has brought.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pass {
    Station,
    Lists,
    Hearers,
}

pub(crate) fn fetch<T>(item: Option<&T>) {
    if let Some(item) = item {
        fetch_all(std::slice::from_ref(item));
    }
}

pub(crate) fn fetch_all<T>(items: &[T]) {
    let start = items.as_ptr().cast::<u8>();
    let mut offset = 0;
    while offset < size_of_val(items) {
        branches::prefetch_read_data::<u8, 0>(start.wrapping_add(offset));
        offset += CACHE_LINE;
    }
}
