//! A diagnosis in words that need no knowledge of the paper.

use dcf_models::diagnosis::{IslandRegion, jain_index};

use super::findings::{DISAGREEMENT, Diagnosis, Starved};
use crate::output::document::{Document, Table, counted, fixed, listed};
use crate::row::{shares, total_mbps};

const MOST_ROWS: usize = 20;
const MOST_REGIONS: usize = 5;

/// A table of the first rows, saying how many were left out.
fn bounded<T, const N: usize>(
    document: &mut Document,
    header: [&str; N],
    items: &[T],
    row: impl Fn(&T) -> [String; N],
) {
    let mut table = Table::new(header);
    items
        .iter()
        .take(MOST_ROWS)
        .for_each(|item| table.row(row(item)));
    document.table(table);
    if items.len() > MOST_ROWS {
        document.say(format!(
            "{} more are left out here; `diagnose --json` has them all.",
            items.len() - MOST_ROWS
        ));
    }
}

impl Diagnosis<'_> {
    pub(super) fn reason(&self, starved: &Starved) -> String {
        let (point, link) = (self.point, starved.link);
        if point.is_out_of_range(link) {
            return "its receiver is beyond the decode range; move the two closer".into();
        }
        let mut causes = Vec::new();
        if starved.blockers.len() > 1 {
            causes.push(format!(
                "neighbours {} can send together around it",
                point.listed(&starved.blockers)
            ));
        }
        let hidden = point.layout.hidden_from(link);
        if !hidden.is_empty() {
            causes.push(format!("hidden from {}", point.listed(hidden)));
        }
        let (own, neighbours) = (
            point.links[link].nominal(),
            point.layout.graph.neighbours(link),
        );
        let keener: Vec<_> = neighbours
            .filter(|&n| 1.5 * point.links[n].nominal().c() < own.c())
            .collect();
        if !keener.is_empty() {
            causes.push(format!(
                "longer frames, slower rates or smaller windows give more of the time to {}",
                point.listed(&keener)
            ));
        }
        let unheard: Vec<_> = (point.layout.graph.neighbours(link))
            .filter(|&other| {
                point.misses_acks_of(link, other) && !point.misses_acks_of(other, link)
            })
            .collect();
        if !unheard.is_empty() {
            causes.push(format!(
                "it cannot decode the ACKs of {}, and waits EIFS after each",
                point.listed(&unheard)
            ));
        }
        let error_rate = point.links[link].mac.frame_error_rate;
        if error_rate > 0.0 {
            causes.push(format!(
                "its frame error rate of {error_rate} keeps widening its window"
            ));
        }
        if causes.is_empty() {
            causes.push(format!(
                "it shares the medium with {}",
                counted(point.layout.graph.degree(link), "neighbour")
            ));
        }
        causes.join("; ")
    }

    fn starvation(&self, document: &mut Document) {
        document.heading("Starved links");
        let rule = match self.threshold {
            Some(threshold) => format!("A link starves if it gets under {threshold} of what it would get alone."),
            None => "A link starves if it gets under half of an even split with its neighbours, or under an even split while BoE gives it nothing.".into(),
        };
        let verdict = match (self.starved.len(), self.neediest().first()) {
            (0, Some(&worst)) => format!(
                "No link starves. The worst is link {}, at {}.",
                self.point.name(worst),
                fixed(self.share(worst), 3)
            ),
            (0, None) => "No link starves: each carries what it is offered.".into(),
            (1, _) => format!("Link {} starves.", self.point.name(self.starved[0].link)),
            (count, _) => format!("{count} links starve, worst first."),
        };
        document.say(format!(
            "{verdict} {rule} Normalized throughput is 1 for a link alone."
        ));
        bounded(
            document,
            ["link", "Mbit/s", "normalized", "BoE", "reason"],
            &self.starved,
            |starved| {
                let row = &self.rows[starved.link];
                [
                    row.link.clone(),
                    fixed(row.mbps(), 3),
                    fixed(row.share(), 3),
                    fixed(self.boe[starved.link], 3),
                    self.reason(starved),
                ]
            },
        );
        if let Some((worst, removal)) = &self.removal {
            let (name, removed) = (
                self.point.name(*worst),
                self.point.name(self.solved[removal.removed]),
            );
            let normalized = removal.airtime * (1.0 + self.point.links[*worst].c());
            let change = match (fixed(self.boe[*worst], 3), fixed(removal.share, 3)) {
                (before, after) if before == after => {
                    format!("Even so, its BoE share stays at {after}")
                }
                (before, after) => format!("Its BoE share goes from {before} to {after}"),
            };
            document.say(format!(
                "What if: removing link {removed}, or moving it to another channel, helps link {name} most. {change}, and the product form gives it {}.",
                fixed(normalized, 3),
            ));
        }
        if (self.starved.iter()).any(|starved| !self.point.is_out_of_range(starved.link)) {
            document
                .say("`dcfsim channels` and `dcfsim tune` find channels and windows that help.");
        }
    }

    fn fairness_of(&self, links: &[usize]) -> String {
        let shares: Vec<_> = links.iter().map(|&link| self.share(link)).collect();
        let (long, short) = (jain_index(&shares), self.spells.fairness(links));
        match long {
            None => "Nothing is delivered, so Jain's index has no value.".into(),
            Some(_) => format!(
                "Jain's index is {} in the long run and {} within {} ms.",
                fixed(long, 3),
                fixed(short, 3),
                self.spells.window.millis()
            ),
        }
    }

    fn region(&self, region: &IslandRegion) -> String {
        let links = self.links_of(&region.links);
        let islands = region
            .islands
            .iter()
            .map(|island| format!("{{{}}}", self.point.listed(&self.links_of(&island.active))));
        let islands = if region.islands.len() <= 4 && links.len() <= 24 {
            format!(" The links that are on in each: {}.", listed(islands))
        } else {
            String::new()
        };
        format!(
            "Links {} have {} islands at Hamming distance {}.{islands} {}",
            self.point.listed(&links),
            region.islands.len(),
            region.distance,
            self.fairness_of(&links),
        )
    }

    fn island_states(&self, document: &mut Document) {
        let Some(islands) = &self.islands else { return };
        document.heading("Island states");
        if islands.regions.is_empty() && islands.unlisted.is_empty() {
            return document.say("No island states: the network moves between its best patterns of senders one handover at a time.");
        }
        document.say("An island is a pattern of senders that the network leaves only when several links fall silent at once. The Hamming distance counts the links that must switch on or off.");
        islands
            .regions
            .iter()
            .take(MOST_REGIONS)
            .for_each(|region| document.say(self.region(region)));
        if let Some(more @ 1..) = islands.regions.len().checked_sub(MOST_REGIONS) {
            document.say(format!(
                "Left out here: {} with islands.",
                counted(more, "more region")
            ));
        }
        if !islands.unlisted.is_empty() {
            let links: usize = islands
                .unlisted
                .iter()
                .map(|region| region.links.len())
                .sum();
            let regions = counted(islands.unlisted.len(), "region");
            document.say(format!("Left out: the full list for {regions} of {links} links in all, whose patterns are too many. These were sampled, so more links may starve for spells than are named."));
        }
        let links = self.intermittent();
        document.say(if links.is_empty() {
            "No link was found that starves for long spells while its average is fine."
        } else {
            "These links starve for long spells, although their average is fine:"
        });
        let silent = format!(
            "share of {} ms\nwindows without a frame",
            self.spells.window.millis()
        );
        bounded(
            document,
            ["link", "normalized", "longest\ngap, ms", &silent],
            &links,
            |&link| {
                [
                    self.point.name(link).into(),
                    fixed(self.share(link), 3),
                    fixed(self.longest_gap_ms(link), 0),
                    fixed(self.spells.silence(link), 2),
                ]
            },
        );
    }

    pub fn document(&self) -> Document {
        let mut document = Document::default();
        let all: Vec<_> = (0..self.rows.len()).collect();
        document.say(format!(
            "The simulated DCF carries {} Mbit/s in all. {} (1 is perfectly even.)",
            fixed(total_mbps(&self.rows), 2),
            self.fairness_of(&all)
        ));
        self.starvation(&mut document);

        document.heading("Hidden pairs");
        let remedy = match self.point.links.iter().all(|link| link.mac.rts) {
            true => "Different channels",
            false => "`mac.rts: true` or different channels",
        };
        document.say(match self.point.layout.hidden.len() {
            0 => "None.".into(),
            count => format!(
                "{}, whose senders interfere without hearing each other: {}. {remedy} can help.",
                counted(count, "hidden pair"),
                self.point.hidden_pairs()
            ),
        });
        self.island_states(&mut document);

        document.heading("BoE against the DCF");
        let links = self.disagreements();
        if self.boe.iter().any(Option::is_some) {
            let compared = self.neediest().len();
            document.say(match links.len() {
                0 if compared == 0 => "Not compared: BoE assumes saturated links, and here each carries what it is offered.".into(),
                0 if compared < self.rows.len() => format!("They agree within {DISAGREEMENT} on the links that are offered more than they carry."),
                0 => format!("They agree within {DISAGREEMENT} on every link."),
                count => format!("They disagree by more than {DISAGREEMENT} on {}. Trust the DCF: BoE leaves out the countdown and collisions.", counted(count, "link")),
            });
        }
        bounded(&mut document, ["link", "BoE", "DCF"], &links, |&link| {
            [
                self.point.name(link).into(),
                fixed(self.boe[link], 3),
                fixed(self.share(link), 3),
            ]
        });
        self.caveats
            .iter()
            .for_each(|caveat| document.say(format!("Note: {caveat}.")));
        document
    }

    /// Throughput over time, for the links that most need looking at.
    pub fn plot(&self, title: &str) -> String {
        let mut by_share: Vec<_> = shares(&self.rows).into_iter().enumerate().collect();
        by_share.sort_by(|a, b| a.1.total_cmp(&b.1));
        let links = self
            .intermittent()
            .into_iter()
            .take(8)
            .chain(by_share.into_iter().map(|(link, _)| link));
        self.spells.plot(title, self.point, links)
    }
}
