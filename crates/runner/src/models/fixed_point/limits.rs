//! Where the fixed point does not apply, and where it is rough.

use dcf_mac::{FrameKind, Profile};
use dcf_models::fixed_point::SenderOutcome;

use super::hearing;
use crate::error::{Result, refuse};
use crate::plan::{Link, Point};
use crate::scenario::keys::Key;

/// With a smaller window, whoever wins mostly wins again, which means over the stages do not show.
const LEAST_WINDOW: u32 = 3;
/// Up to this one, that still shows in the error.
const SMALL_WINDOW: u32 = 7;

/// When more attempts than this collide, who gets through depends on the timeouts, which the model lacks.
const JAMMED: f64 = 0.85;

pub fn opens_with_rts(link: &Link) -> bool {
    link.nominal().parts[0].frame.kind == FrameKind::Rts
}

/// The least window among the senders that have a rival.
fn least_window(point: &Point) -> Option<u32> {
    let layout = &point.layout;
    let has_rival =
        |&sender: &usize| layout.graph.degree(sender) > 0 || !layout.hidden_from(sender).is_empty();
    let rivals = (0..layout.senders.len()).filter(has_rival);
    rivals.map(|sender| point.contention(sender).cw_min).min()
}

fn check_hidden_pair(point: &Point, a: usize, b: usize) -> Result<()> {
    let layout = &point.layout;
    let pair = || format!("{}–{}", layout.sender_name(a), layout.sender_name(b));
    let links_of = |sender: usize| layout.senders[sender].links.iter().copied();
    let links = || {
        links_of(a)
            .chain(links_of(b))
            .map(|link| &point.links[link])
    };
    let survivors = |own: usize, other: usize| {
        links_of(own)
            .filter(|&link| hearing::survives(point, link, other))
            .count()
    };
    let [a_survive, b_survive] = [survivors(a, b), survivors(b, a)];

    if links().all(opens_with_rts) {
        if a_survive + b_survive > 0 {
            refuse!(
                "with RTS, it needs hidden senders that spoil all of each other's links, and {} do not; use dcf",
                pair()
            );
        }
    } else if links().any(opens_with_rts) {
        refuse!(
            "it needs both senders of a hidden pair to use RTS, or neither, and {} differ; use dcf",
            pair()
        );
    } else if links()
        .any(|link| link.nominal().parts.len() > 2 || link.nominal().parts[0].mpdus != 1)
    {
        refuse!(
            "it has no A-MPDUs, TXOPs or CTS-to-self between hidden senders, such as {}; use dcf",
            pair()
        );
    } else if ![0, links_of(a).count()].contains(&a_survive)
        || ![0, links_of(b).count()].contains(&b_survive)
    {
        refuse!(
            "of the hidden senders {}, one spoils only some of the other's links, which it cannot tell apart; use dcf",
            pair()
        );
    }
    Ok(())
}

/// Fails with the reason if the model cannot say anything of `point`.
pub fn check(point: &Point) -> Result<()> {
    let layout = &point.layout;
    let any = |holds: fn(&Link) -> bool| point.links.iter().any(holds);
    if any(Link::is_tcp) {
        refuse!("it has no TCP, whose ACKs contend too; use dcf");
    }
    if any(|link| link.mac.frame_error_rate > 0.0) {
        refuse!(
            "it has no frame errors; use dcf, or set {} to 0",
            Key::FrameErrorRate
        );
    }
    let station = |sender: usize| layout.senders[sender].station;
    let aifsn = |sender: usize| point.contention(sender).aifsn;
    for (a, b) in layout.graph.edges() {
        let [first, second] = [a, b].map(|sender| layout.sender_name(sender));
        if aifsn(a) != aifsn(b) {
            refuse!(
                "it has no priorities, and `{first}` and `{second}` differ in their DIFS or AIFS; use dcf"
            );
        }
        if station(a) == station(b) {
            refuse!(
                "it has no internal collisions, and `{first}` and `{second}` share a station; use dcf"
            );
        }
    }
    if let Some(window) = least_window(point).filter(|&window| window < LEAST_WINDOW) {
        refuse!(
            "with a window of {window}, whoever wins keeps the medium; use dcf, or a {} of at least {LEAST_WINDOW}",
            Key::CwMin
        );
    }
    layout
        .hidden
        .iter()
        .try_for_each(|&(a, b)| check_hidden_pair(point, a, b))
}

/// What it assumes and `point` breaks.
pub fn doubts(point: &Point) -> Vec<&'static str> {
    let mut found = Vec::new();
    if point.links.iter().any(|link| link.profile == Profile::Ns2) {
        found.push("the standard's rules, and ignores that under the ns2 profile a link between others starves much harder; to compare it with dcf, set mac.profile to standard");
    }
    if !hearing::is_like_a_graph(point) {
        found.push("that two links hear each other wholly or not at all, as in a graph; these stations do not, so a link can be far off, and dcf should confirm it");
    }
    if least_window(point).is_some_and(|window| window <= SMALL_WINDOW) {
        found.push("that turns mix well; with a window under 15 a winner often wins again, and a link can be off by 0.1 or more");
    }
    let layout = &point.layout;
    let is_clique = |part: &Vec<usize>| layout.is_clique(part);
    if point.links.iter().any(Link::sends_short_turns)
        && !layout.graph.components().iter().all(is_clique)
    {
        found.push("that a light link's aggregates are all of their mean length; outside a clique a link can then be off by 0.1 or more, and a starved one seem served");
    }
    let has_long_ack = |link: &Link| {
        let turn = link.nominal();
        turn.ack.airtime > turn.ack_timeout + turn.mean_countdown
    };
    if !layout.hidden.is_empty() && point.links.iter().any(has_long_ack) {
        found.push("that a failed attempt takes as long as a good one; with so long an ACK, a sender that keeps failing starts again before its neighbours may");
    }
    if point.links.iter().any(|link| link.given_c.is_some()) {
        found.push("the backoff of mac.cw_min, and ignores ideal.c");
    }
    found
}

/// The warnings that only the solution shows.
pub fn doubts_of_solution(point: &Point, outcomes: &[SenderOutcome]) -> Vec<String> {
    let layout = &point.layout;
    let links_where = |holds: &dyn Fn(usize) -> bool| {
        point.listed((0..point.links.len()).filter(|&link| holds(layout.sender_of(link))))
    };
    let ambiguous = links_where(&|sender| outcomes[sender].is_ambiguous);
    let jammed = links_where(&|sender| {
        outcomes[sender].fail_probability > JAMMED && layout.hidden_from(sender).is_empty()
    });
    let mut found = Vec::new();
    if !ambiguous.is_empty() {
        found.push(format!("fixed-point has two solutions, as island states give it, and these links have the mean of both: {ambiguous}. They can be far off; use dcf, and `diagnose` for the islands"));
    }
    if !jammed.is_empty() {
        found.push(format!("fixed-point overrates links whose attempts nearly all collide, as these do: {jammed}; use dcf"));
    }
    found
}
