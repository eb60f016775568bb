//! The part of a diagnosis that comes first: who is badly served, why, and what to do.

use super::document::{Document, Table};
use crate::analysis::{Cause, Diagnosis, Finding};
use crate::prose::{counted, fixed, listed};

fn findings_table(found: &Diagnosis, findings: &[Finding], most: usize, document: &mut Document) {
    let header = ["link", "Mbit/s", "normalized", "BoE", "reason"];
    document.first_rows(most, header, findings, |finding| {
        [
            finding.link.clone(),
            fixed(finding.throughput_mbps, 3),
            fixed(finding.normalized, 3),
            // BoE knows nothing of signals, so beside them it would only puzzle.
            fixed(finding.boe.filter(|_| !found.network.has_sinr), 3),
            finding.reason(),
        ]
    });
}

fn starvation(found: &Diagnosis) -> String {
    let rule = match found.threshold {
        Some(threshold) => format!("A link starves if it gets under {threshold} of what it would get alone."),
        None => "A link starves if it gets under half of an even split with its neighbours, or under an even split while BoE gives it nothing.".into(),
    };
    let needy = found.links.iter().filter(|link| link.wants_more);
    let worst = needy.min_by(|a, b| a.row.share().total_cmp(&b.row.share()));
    let verdict = match (&found.starved[..], worst) {
        ([], Some(worst)) => format!(
            "No link starves. The worst is link {}, at {}.",
            worst.row.link,
            fixed(worst.row.share(), 3)
        ),
        ([], None) => "No link starves: each carries what it is offered.".into(),
        ([only], _) => format!("Link {} starves.", only.link),
        (all, _) => format!("{} links starve, worst first.", all.len()),
    };
    format!("{verdict} {rule} Normalized throughput is 1 for a link alone.")
}

fn bad_service(found: &Diagnosis) -> String {
    let needy = found.links.iter().filter(|link| link.wants_more);
    let worst = needy.min_by(|a, b| a.row.mbps().total_cmp(&b.row.mbps()));
    let all = counted(found.links.len(), "link");
    let verdict = match (found.starved.len(), worst) {
        (_, None) => return "No link is badly served: each carries what it is offered.".into(),
        (0, Some(worst)) => format!(
            "No link is badly served. The worst is {}, at {} Mbit/s.",
            worst.row.link,
            fixed(worst.row.mbps(), 1)
        ),
        (1, _) => format!("1 of {all} is badly served."),
        (count, _) => format!("{count} of {all} are badly served."),
    };
    format!(
        "{verdict} Badly served is under a quarter of what a link would get with a strong signal and no other cell, \
         or under half of an even split with its neighbours. Normalized throughput is 1 for a link alone."
    )
}

/// Each remedy once, with its links: first those for the main causes of the worst links.
pub fn remedies(found: &Diagnosis) -> Document {
    let findings = || found.starved.iter().chain(&found.held_back);
    let mut all: Vec<(&Cause, usize)> = Vec::new();
    let mains = findings().flat_map(|finding| finding.causes.first());
    let others = findings().flat_map(|finding| finding.causes.iter().skip(1));
    for cause in mains.chain(others) {
        let is_same =
            |other: &Cause| (other.title(), other.remedy()) == (cause.title(), cause.remedy());
        match all.iter_mut().find(|(other, _)| is_same(other)) {
            Some((_, links)) => *links += 1,
            None => all.push((cause, 1)),
        }
    }
    let mut table = Table::new(["cause", "links", "what to do"]);
    for (cause, links) in all {
        table.row([
            cause.title().into(),
            links.to_string(),
            cause.remedy().into(),
        ]);
    }
    let mut document = Document::default();
    document.table(table);
    document
}

/// Whether the rule for the radio in dBm picked the links.
fn is_about_service(found: &Diagnosis) -> bool {
    found.network.has_sinr && found.threshold.is_none()
}

pub fn title(found: &Diagnosis) -> &'static str {
    match is_about_service(found) {
        true => "Badly served links",
        false => "Starved links",
    }
}

/// The links that get too little, and `most` of them with their reasons.
pub fn starved(found: &Diagnosis, most: usize) -> Document {
    let mut document = Document::default();
    document.say(match is_about_service(found) {
        true => bad_service(found),
        false => starvation(found),
    });
    findings_table(found, &found.starved, most, &mut document);
    if !found.shut_out.is_empty() {
        document.say(format!(
            "These links were shut out for a whole replication, in which they delivered nothing: {}.",
            listed(&found.shut_out)
        ));
    }
    document
}

/// Likewise, those that get less than they might.
pub fn held_back(found: &Diagnosis, most: usize) -> Document {
    let mut document = Document::default();
    if !found.held_back.is_empty() {
        document.say(match is_about_service(found) {
            true => "These links are not badly served, but are held back:",
            false => "These links do not starve, but are held back:",
        });
        findings_table(found, &found.held_back, most, &mut document);
    }
    document
}
