//! Throughput over time, for the links that most need looking at.

use dcf_plot::Strips;

use crate::analysis::Diagnosis;

const MOST_STRIPS: usize = 12;
/// So many at most are links that starve for spells; the rest are those that get least.
const MOST_INTERMITTENT: usize = 8;

impl Diagnosis {
    /// Throughput over time, for the links that starve for spells or get least.
    pub fn to_svg(&self) -> String {
        let intermittent = self.starved_for_spells.iter().take(MOST_INTERMITTENT);
        let place = |name: &String| self.links.iter().position(|link| link.row.link == *name);
        let mut shown: Vec<usize> = intermittent.filter_map(place).collect();
        let mut others: Vec<usize> = (0..self.links.len())
            .filter(|link| !shown.contains(link))
            .collect();
        others.sort_by(|&a, &b| {
            self.links[a]
                .row
                .share()
                .total_cmp(&self.links[b].row.share())
        });
        shown.extend(others);
        shown.truncate(MOST_STRIPS);
        shown.sort_unstable();

        let which = match self.links.len() {
            all if all > shown.len() => {
                format!(
                    ", for {} of the {all} links: those that starve for spells or get least",
                    shown.len()
                )
            }
            _ => String::new(),
        };
        let window = std::time::Duration::from_nanos((self.window_ms * 1e6).round() as u64);
        let mut strips = Strips::new(
            format!("{}: throughput over time", self.network.name),
            window,
        )
        .note(format!(
            "The first replication in windows of {} ms{which}.",
            self.window_ms
        ))
        .value_label("Normalized throughput");
        for link in shown.into_iter().map(|at| &self.links[at]) {
            strips = strips.strip(
                &link.row.link,
                link.over_time.iter().copied().map(f64::from),
            );
        }
        strips.to_svg()
    }
}
