//! The five steps of BoE, in words.

use super::document::{Document, Table, ToDocument};
use super::summary::fewest;
use crate::analysis::Boe;
use crate::prose::{fixed, listed};

const MOST_LINKS: usize = 64;
const MOST_DIGITS: usize = 90;

fn braced(senders: &[String]) -> String {
    format!("{{{}}}", senders.join(", "))
}

fn sets_in_words(sets: Option<&[Vec<String>]>) -> String {
    match sets {
        Some(sets) => Vec::from_iter(sets.iter().map(|set| braced(set))).join(" "),
        None => "too many, or too large, to list.".into(),
    }
}

/// A count in full while it can be read, and otherwise by its first digits.
fn readable(digits: &str) -> String {
    match digits.len() {
        ..=MOST_DIGITS => digits.into(),
        length => format!("about {}.{}e{}", &digits[..1], &digits[1..4], length - 1),
    }
}

fn steps(boe: &Boe, document: &mut Document) {
    let name = |sender| boe.layout.sender_name(sender);
    let edges = listed(
        boe.layout
            .graph
            .edges()
            .map(|(a, b)| format!("{}–{}", name(a), name(b))),
    );
    let (joins, shares) = match boe.network.has_named_stations {
        true => (
            "senders that",
            "A sender that is in nᵢ of them gets the share nᵢ/n, which its scheduler splits among its links.\n5. A link's",
        ),
        false => (
            "links whose senders",
            "A link that is in nᵢ of them gets the share nᵢ/n.\n5. Its",
        ),
    };
    document.say(format!(
        "1. The contention graph joins {joins} sense each other: {}.",
        if edges.is_empty() { "none" } else { &edges }
    ));
    document.say(format!(
        "2. Of its {} independent sets, the maximal ones are: {}",
        readable(&boe.independent_set_count),
        sets_in_words(boe.maximal_sets.as_deref())
    ));
    document.say(format!(
        "3. Keep the maximum ones, of size {}. Their number is n = {}: {}",
        boe.mis_size,
        readable(&boe.mis_count),
        sets_in_words(boe.maximum_sets.as_deref())
    ));
    document.say(format!(
        "4. {shares} throughput is that share of what it gets alone."
    ));
}

fn links(boe: &Boe, document: &mut Document) {
    let shown = fewest(&boe.links, MOST_LINKS, |link| link.share);
    if shown.len() < boe.links.len() {
        document.say(format!(
            "The {MOST_LINKS} links with the lowest shares; the JSON result has them all."
        ));
    }
    let mut table = Table::new([
        "link",
        "nᵢ",
        "share",
        "alone,\nMbit/s",
        "BoE,\nMbit/s",
        "product form:\nairtime",
        "normalized",
    ]);
    for link in shown.into_iter().map(|at| &boe.links[at]) {
        table.row([
            link.link.clone(),
            link.sets.clone().unwrap_or_default(),
            fixed(link.share, 3),
            fixed(link.alone_mbps, 3),
            fixed(link.throughput_mbps, 3),
            fixed(link.product_form_airtime, 3),
            fixed(link.product_form_normalized, 3),
        ]);
    }
    document.table(table);
}

impl ToDocument for Boe {
    fn document(&self) -> Document {
        let mut document = Document::default();
        document.say(&self.network.description);
        steps(self, &mut document);
        links(self, &mut document);
        if let Some(states) = &self.states {
            let c = match self.c {
                Some(c) => format!("c = {}", fixed(c, 3)),
                None => format!("each {}'s own c", self.network.vertex()),
            };
            document.say(format!(
                "With all saturated, the product form weighs every state by equation (4), with {c}:"
            ));
            let mut table = Table::new(["senders", "probability"]);
            for state in states {
                table.row([braced(&state.senders), fixed(state.probability, 6)]);
            }
            document.table(table);
        }
        document
    }
}
