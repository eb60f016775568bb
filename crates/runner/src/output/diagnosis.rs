//! A diagnosis in words.

use serde_json::{Value, json};

use super::document::{Document, ToDocument};
use super::verdict;
use crate::analysis::{Cause, DISAGREEMENT, Diagnosis, IslandRegion, LinkDiagnosis};
use crate::models::Figure;
use crate::prose::{counted, fixed, listed};

const MOST_ROWS: usize = 20;
const MOST_HELD_BACK: usize = 10;
const MOST_REGIONS: usize = 5;
/// A region's islands are spelt out up to this many, among up to this many senders.
const MOST_ISLANDS: usize = 4;
const MOST_ISLAND_SENDERS: usize = 24;

/// In a JSON file, each finding has its causes and what to do as sentences too.
pub fn with_reasons(found: &Diagnosis) -> Value {
    let mut result = json!(found);
    for (key, findings) in [("starved", &found.starved), ("held_back", &found.held_back)] {
        for (at, finding) in findings.iter().enumerate() {
            result[key][at]["reason"] = finding.reason().into();
            result[key][at]["advice"] = finding.advice().into();
            result[key][at]["remedies"] = finding.causes.iter().map(Cause::remedy).collect();
        }
    }
    result
}

/// The links of these names, in that order.
fn links_named<'a>(found: &'a Diagnosis, names: &[String]) -> Vec<&'a LinkDiagnosis> {
    let by_name: std::collections::HashMap<_, _> = found
        .links
        .iter()
        .map(|link| (&link.row.link, link))
        .collect();
    names
        .iter()
        .filter_map(|name| by_name.get(name).copied())
        .collect()
}

fn fairness(long: Option<f64>, short: Option<f64>, window_ms: f64) -> String {
    match long {
        None => "Nothing is delivered, so Jain's index has no value.".into(),
        _ => format!(
            "Jain's index is {} in the long run and {} within {window_ms} ms.",
            fixed(long, 3),
            fixed(short, 3)
        ),
    }
}

fn what_if(found: &Diagnosis, document: &mut Document) {
    if let Some(what_if) = &found.what_if {
        let change = match (fixed(what_if.boe_before, 3), fixed(what_if.boe_after, 3)) {
            (before, after) if before == after => {
                format!("Even so, its BoE share stays at {after}")
            }
            (before, after) => format!("Its BoE share goes from {before} to {after}"),
        };
        let removal = match found.network.has_named_stations {
            true => format!("silencing {}", what_if.remove),
            false => format!(
                "removing link {}, or moving it to another channel,",
                what_if.remove
            ),
        };
        document.say(format!(
            "What if: {removal} helps link {} most. {change}, and the product form gives it {}.",
            what_if.link,
            fixed(what_if.product_form_after, 3),
        ));
    }
}

fn hidden_pairs(found: &Diagnosis, document: &mut Document) {
    document.heading("Hidden pairs");
    let remedy = match (found.rts_may_help, found.channels_may_help) {
        (true, true) => "`mac.rts: true` or different channels",
        (true, false) => "`mac.rts: true`",
        (false, true) => "Different channels",
        (false, false) => "Only other places or lighter loads",
    };
    document.say(match found.hidden_pairs.len() {
        0 => "None.".into(),
        count => format!(
            "{}, whose senders interfere without hearing each other: {}. {remedy} can help.",
            counted(count, "hidden pair"),
            listed(found.hidden_pairs.iter().map(|[a, b]| format!("{a}–{b}")))
        ),
    });
}

fn region(found: &Diagnosis, region: &IslandRegion) -> String {
    let vertex = found.network.vertex();
    let islands =
        match region.islands.len() <= MOST_ISLANDS && region.links.len() <= MOST_ISLAND_SENDERS {
            true => {
                let each = region
                    .islands
                    .iter()
                    .map(|island| format!("{{{}}}", listed(&island.active)));
                format!(" The {vertex}s that are on in each: {}.", listed(each))
            }
            false => String::new(),
        };
    format!(
        "The {vertex}s {} have {} islands at Hamming distance {}.{islands} {}",
        listed(&region.links),
        region.islands.len(),
        region.distance,
        fairness(
            region.jain_index,
            region.short_term_jain_index,
            found.window_ms
        ),
    )
}

fn island_states(found: &Diagnosis, document: &mut Document) {
    document.heading("Island states");
    if found.island_regions.is_empty() && found.sampled_regions.is_empty() {
        return document.say("No island states: the network moves between its best patterns of senders one handover at a time.");
    }
    document.say("An island is a pattern of senders that the network leaves only when several links fall silent at once. The Hamming distance counts the links that must switch on or off.");
    for one in found.island_regions.iter().take(MOST_REGIONS) {
        document.say(region(found, one));
    }
    if let Some(more @ 1..) = found.island_regions.len().checked_sub(MOST_REGIONS) {
        document.say(format!(
            "Left out here: {} with islands.",
            counted(more, "more region")
        ));
    }
    if !found.sampled_regions.is_empty() {
        let senders = counted(
            found.sampled_regions.iter().map(Vec::len).sum(),
            found.network.vertex(),
        );
        let regions = counted(found.sampled_regions.len(), "region");
        document.say(format!("Left out: the full list for {regions} of {senders} in all, whose patterns are too many. These were sampled, so more links may starve for spells than are named."));
    }
    if found.starved_for_spells.is_empty() {
        document.say("No link was found that starves for long spells while its average is fine.");
    }
}

fn spells(found: &Diagnosis, document: &mut Document) {
    if found.starved_for_spells.is_empty() {
        return;
    }
    document.say("These links starve for long spells, although their average is fine:");
    let silent = format!("share of {} ms\nwindows without a frame", found.window_ms);
    let header = ["link", "normalized", "longest\ngap, ms", &silent];
    document.first_rows(
        MOST_ROWS,
        header,
        &links_named(found, &found.starved_for_spells),
        |link| {
            [
                link.row.link.clone(),
                fixed(link.row.share(), 3),
                fixed(link.row.get(Figure::LongestGap), 0),
                fixed(link.silent_windows, 2),
            ]
        },
    );
}

fn against_boe(found: &Diagnosis, document: &mut Document) {
    document.heading("BoE against the DCF");
    let compared = found.links.iter().filter(|link| link.wants_more).count();
    document.say(match found.disagreements.len() {
        0 if compared == 0 => "Not compared: BoE assumes saturated links, and here each carries what it is offered.".into(),
        0 if compared < found.links.len() => {
            format!("They agree within {DISAGREEMENT} on the links that are offered more than they carry.")
        }
        0 => format!("They agree within {DISAGREEMENT} on every link."),
        count => format!(
            "They disagree by more than {DISAGREEMENT} on {}. Trust the DCF: BoE leaves out {}.",
            counted(count, "link"),
            match found.network.has_sinr {
                true => "interference, missed preambles, the countdown and collisions",
                false => "the countdown and collisions",
            }
        ),
    });
    let links = links_named(found, &found.disagreements);
    document.first_rows(MOST_ROWS, ["link", "BoE", "DCF"], &links, |link| {
        [
            link.row.link.clone(),
            fixed(link.boe, 3),
            fixed(link.row.share(), 3),
        ]
    });
}

pub fn totals(found: &Diagnosis) -> String {
    let mbps: f64 = found.links.iter().map(|link| link.row.mbps()).sum();
    format!(
        "The simulated DCF carries {} Mbit/s in all. {} (1 is perfectly even.)",
        fixed(mbps, 2),
        fairness(
            found.jain_index,
            found.short_term_jain_index,
            found.window_ms
        )
    )
}

/// What follows the links that get too little.
pub fn details(found: &Diagnosis) -> Document {
    let mut document = Document::default();
    let has_boe = found.links.iter().any(|link| link.boe.is_some());
    what_if(found, &mut document);
    hidden_pairs(found, &mut document);
    if has_boe {
        island_states(found, &mut document);
    }
    spells(found, &mut document);
    if has_boe {
        against_boe(found, &mut document);
    }
    for note in &found.notes {
        document.say(format!("Note: {note}."));
    }
    document
}

impl ToDocument for Diagnosis {
    fn document(&self) -> Document {
        let mut document = Document::default();
        document.say(&self.network.description);
        document.say(totals(self));
        document.heading(verdict::title(self));
        document.append(verdict::starved(self, MOST_ROWS));
        document.append(verdict::held_back(self, MOST_HELD_BACK));
        document.append(verdict::remedies(self));
        document.append(details(self));
        document
    }
}
