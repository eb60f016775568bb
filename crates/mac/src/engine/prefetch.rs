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

/// Each time a bucket of timers comes up, fetches for all of them at once. It takes three passes,
/// since each reads what the last has brought.
#[inline(always)]
pub(super) fn ahead(flows: &[Flow], medium: &mut Medium) {
    if medium
        .timers
        .wheel
        .as_mut()
        .is_some_and(|wheel| std::mem::take(&mut wheel.has_turned))
    {
        fetch_bucket(flows, medium);
    }
}

fn fetch_bucket(flows: &[Flow], medium: &Medium) {
    let Some(wheel) = &medium.timers.wheel else {
        return;
    };
    let coming = || wheel.coming().filter_map(|station| flows.get(station));
    for station in wheel.coming() {
        fetch(flows.get(station));
        fetch(medium.radios.get(station));
    }
    for flow in coming() {
        fetch(medium.hearers(&flow.outlet.stations).first());
        fetch(medium.hearers(&flow.outlet.stations).last());
        fetch(flow.counters.delays.shortest_buckets());
    }
    for flow in coming() {
        for hearer in medium.hearers(&flow.outlet.stations) {
            fetch(medium.radios.get(hearer.index as usize));
            fetch(wheel.timers.get(hearer.index as usize));
        }
    }
}
