//! The channels that a plan may use.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;

use dcf_phy::{Band, Phy, Width};
use dcf_radio::{Channel, Leakage};

use super::cells::{Cell, Cells};
use crate::error::{At, Result, refuse};
use crate::plan::{Point, with_other_bands};
use crate::prose::{counted, listed};

/// The usual choice at 2.4 GHz, whose gaps allow for what real radios leak.
const USUAL_AT_2_4_GHZ: [u32; 3] = [1, 6, 11];

/// The channels on offer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Channels {
    /// So many that do not overlap.
    Count(NonZeroUsize),
    /// Those with these numbers.
    Use(Vec<u32>),
}

impl Channels {
    pub(super) fn count(&self) -> Result<NonZeroUsize> {
        let numbers = match self {
            Self::Count(count) => return Ok(*count),
            Self::Use(numbers) => numbers,
        };
        if let Some(at) = (1..numbers.len()).find(|&at| numbers[..at].contains(&numbers[at])) {
            refuse!("channel {} is given twice; keep one", numbers[at]);
        }
        NonZeroUsize::new(numbers.len())
            .ok_or("there are no channels; give some, such as 1, 6 and 11")
            .at("channels")
    }

    /// The label of the channel at this place. Further places get labels that are not on offer.
    pub(super) fn label(&self, place: usize) -> u32 {
        match self {
            Self::Count(_) => place as u32 + 1,
            Self::Use(numbers) => match place.checked_sub(numbers.len()) {
                None => numbers[place],
                Some(beyond) => numbers
                    .iter()
                    .max()
                    .map_or(0, |last| last + 1 + beyond as u32),
            },
        }
    }
}

/// Up to `count` channels of `phy` that do not overlap, lowest first. If there is room, they do not
/// leak into each other either.
fn apart(phy: Phy, count: usize, leakage: Leakage) -> Vec<u32> {
    let is_narrow_2_4 = phy.band() == Band::Ghz2_4 && phy.width() == Width::Mhz20;
    if is_narrow_2_4 && count <= USUAL_AT_2_4_GHZ.len() {
        return USUAL_AT_2_4_GHZ[..count].to_vec();
    }
    let mut chosen: Vec<Channel> = Vec::new();
    for channel in Channel::all(phy) {
        if !chosen.iter().any(|other| leakage.couples(*other, channel)) {
            chosen.push(channel);
        }
    }
    if chosen.len() < count && leakage != Leakage::None {
        return apart(phy, count, Leakage::None);
    }
    chosen.iter().take(count).map(|one| one.number()).collect()
}

fn in_words(numbers: &[u32]) -> String {
    listed(numbers.iter().map(u32::to_string))
}

/// The real channels that each cell may use.
pub struct RealOffer {
    /// For each cell; never empty.
    pub choices: Vec<Vec<Channel>>,
}

/// The links of a cell share one primary channel, which must be legal for all of them.
pub struct CellPhys(pub Vec<Phy>);

impl CellPhys {
    pub fn of(point: &Point, cell: &Cell) -> Self {
        let links = cell.links.iter();
        Self(links.map(|&link| point.links[link].mac.phy).collect())
    }

    fn widest(&self) -> Phy {
        let widest = self.0.iter().max_by_key(|phy| phy.width());
        *widest.unwrap_or(&self.0[0])
    }

    pub fn channel(&self, number: u32) -> Result<Channel, dcf_radio::ChannelError> {
        for &phy in &self.0 {
            Channel::of(phy, number)?;
        }
        Channel::of(self.widest(), number)
    }
}

impl RealOffer {
    /// The numbers on offer in any band, sorted.
    pub fn numbers(&self) -> Vec<u32> {
        let all = self.choices.iter().flatten().map(|one| one.number());
        Vec::from_iter(BTreeSet::from_iter(all))
    }

    pub fn new(
        point: &Point,
        leakage: Leakage,
        cells: &Cells,
        offer: &Channels,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let count = offer.count()?.get();
        let phys = Vec::from_iter(cells.all.iter().map(|cell| CellPhys::of(point, cell)));
        let mut choices = vec![Vec::new(); phys.len()];
        let bands: BTreeSet<Band> = phys.iter().map(|cell| cell.widest().band()).collect();
        for band in bands {
            let members =
                Vec::from_iter((0..phys.len()).filter(|&cell| phys[cell].widest().band() == band));
            let widest =
                CellPhys(members.iter().map(|&cell| phys[cell].widest()).collect()).widest();
            let numbers = match offer {
                Channels::Count(_) => counted_off(widest, count, leakage, warnings),
                Channels::Use(numbers) => numbers.clone(),
            };
            for &cell in &members {
                let legal = numbers
                    .iter()
                    .filter_map(|&number| phys[cell].channel(number).ok());
                choices[cell] = legal.collect();
            }
            warnings.extend(overlap_warning(widest, &numbers));
        }
        let numbers: BTreeSet<u32> = choices.iter().flatten().map(|one| one.number()).collect();
        if let Channels::Use(given) = offer
            && let Some(&number) = given.iter().find(|number| !numbers.contains(number))
            && let Err(error) = phys[0].channel(number)
        {
            refuse!(
                "no cell can use this channel, as {}",
                with_other_bands(error)
            );
        }
        let mut stuck = Vec::new();
        for (at, cell) in cells.all.iter().enumerate() {
            if choices[at].is_empty() {
                choices[at].push(
                    phys[at]
                        .channel(point.channel(cell.leader))
                        .at("topology")?,
                );
                stuck.push(cells.name(point, at));
            }
        }
        if !stuck.is_empty() {
            warnings.push(format!(
                "none of the channels suits the band and width of these cells, which keep theirs: {}",
                listed(stuck)
            ));
        }
        Ok(Self { choices })
    }
}

/// The channels that a count stands for, in the band of `phy`.
fn counted_off(phy: Phy, count: usize, leakage: Leakage, warnings: &mut Vec<String>) -> Vec<u32> {
    let numbers = apart(phy, count, leakage);
    if numbers.len() < count {
        warnings.push(format!(
            "{} has room for only {} of {} without overlap, so the plan uses {}",
            phy.band(),
            counted(numbers.len(), "channel"),
            phy.width(),
            in_words(&numbers)
        ));
    }
    if phy.band() == Band::Ghz2_4 && numbers.len() > USUAL_AT_2_4_GHZ.len() {
        let here = match leakage {
            Leakage::None => "here they do not interfere, but real radios that stand close do",
            _ => "they leak into each other",
        };
        warnings.push(format!(
            "channels {} adjoin: {here}, and not every country allows 13",
            in_words(&numbers)
        ));
    }
    numbers
}

fn overlap_warning(phy: Phy, numbers: &[u32]) -> Option<String> {
    let legal: Vec<Channel> = numbers
        .iter()
        .filter_map(|&number| Channel::of(phy, number).ok())
        .collect();
    let with_later = |at: usize| legal[at + 1..].iter().map(move |&later| (at, later));
    let pairs = (0..legal.len()).flat_map(with_later);
    let overlapping = pairs.filter(|&(at, later)| legal[at].overlaps(later));
    let names = listed(
        overlapping.map(|(at, later)| format!("{} and {}", legal[at].number(), later.number())),
    );
    (!names.is_empty()).then(|| {
        format!(
            "at a width of {}, these channels overlap, which the plan allows for: {names}",
            phy.width()
        )
    })
}
