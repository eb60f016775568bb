//! In order of time, events jump all over a large network, and each would wait for memory.
//! The timers tell which are coming, so what they will touch can be fetched ahead.

use std::ptr;

use super::flow::Flow;
use super::medium::Medium;

/// From this many flows on, their state outgrows a core's own cache.
pub(super) const FLOWS_IN_CACHE: usize = 1024;
const CACHE_LINE: usize = 64;

#[inline(always)]
fn fetch<T>(item: Option<&T>) {
    let Some(item) = item else { return };
    for offset in (0..size_of::<T>()).step_by(CACHE_LINE) {
        branches::prefetch_read_data::<u8, 0>(
            ptr::from_ref(item).cast::<u8>().wrapping_add(offset),
        );
    }
}

/// Fetches in three steps, nearer and nearer in time, since each reads what the last has brought.
/// `timer` is the one before the present.
#[inline(always)]
pub(super) fn ahead(flows: &[Flow], medium: &Medium, timer: usize) {
    let upcoming = |level| medium.timers.upcoming(timer, level);
    if let Some(station) = upcoming(5) {
        fetch(flows.get(station));
        fetch(medium.radios.get(station));
    }
    if let Some(flow) = upcoming(4).and_then(|station| flows.get(station)) {
        fetch(medium.hearers(&flow.outlet.stations).first());
        fetch(flow.counters.delays.shortest_bucket());
    }
    if let Some(flow) = upcoming(2).and_then(|station| flows.get(station)) {
        for hearer in medium.hearers(&flow.outlet.stations) {
            fetch(medium.radios.get(hearer.index as usize));
        }
    }
}
