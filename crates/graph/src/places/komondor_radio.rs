//! The radio of each WLAN in Komondor's node table, in the standard's terms.
//!
//! Komondor simulates 802.11ax, on channels of 20 MHz that it counts from 0 in any band. Only the APs'
//! rows are read, as the clients follow them.

use super::Column;
use crate::error::{Problem, ReadError};
use crate::note::{Notes, Remark};

// The headings, through the table's generations.
const FREQUENCY: &[&str] = &["centralfreqghz", "centralfreq"];
const PRIMARY: &[&str] = &["primarychannel"];
const LOWEST: &[&str] = &["minchannelallowed"];
const HIGHEST: &[&str] = &["maxchannelallowed"];
const POLICY: &[&str] = &["channelbondingmodel"];
const COLOR: &[&str] = &["bsscolor"];
const LEVEL: &[&str] = &["nonsrgobsspd", "obsspd"];

/// A table with one of these has been given a radio in our terms, which Komondor's would contradict.
const OWN_KEYS: [&str; 5] = ["standard", "band_ghz", "channel", "width_mhz", "bonding"];

/// The most channels of 20 MHz that 802.11ax bonds.
const MOST_BONDED: u32 = 8;
/// The BSS colours of 802.11ax.
const COLORS: f64 = 63.0;
/// The channels of the 5 GHz band that adjoin, each run as its first number and how many it has.
const RUNS_AT_5_GHZ: [(u32, u32); 3] = [(36, 8), (100, 12), (149, 8)];

/// One of Komondor's columns, if the table has it.
struct Source(Option<Column>);

impl Source {
    fn take(columns: &mut Vec<Column>, names: &[&str]) -> Self {
        let is_it = |column: &Column| column.is_headed(names);
        Self(columns.iter().position(is_it).map(|at| columns.remove(at)))
    }

    /// The row's number, as `read` makes sense of it. If that cannot, the error says what is `wanted`.
    fn read<T>(
        &self,
        row: usize,
        wanted: &'static str,
        read: impl Fn(f64) -> Option<T>,
    ) -> Result<Option<T>, ReadError> {
        let Some(column) = &self.0 else {
            return Ok(None);
        };
        let Some(cell) = column.value(row)? else {
            return Ok(None);
        };
        let problem = || Problem::KomondorCell {
            heading: column.heading().into(),
            cell: column.text(row).into(),
            wanted,
        };
        let value = cell.parse().ok().and_then(read);
        value
            .map(Some)
            .ok_or_else(|| problem().on(column.line(row)))
    }

    /// A whole number from `least` to `most`.
    fn count(
        &self,
        row: usize,
        wanted: &'static str,
        (least, most): (u32, u32),
    ) -> Result<Option<u32>, ReadError> {
        let fits =
            |value: f64| value.fract() == 0.0 && (least.into()..=most.into()).contains(&value);
        self.read(row, wanted, |value| fits(value).then_some(value as u32))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Band {
    Ghz2_4,
    Ghz5,
    Ghz6,
}

impl Band {
    fn of(ghz: f64) -> Option<Self> {
        match ghz {
            2.4..2.5 => Some(Self::Ghz2_4),
            5.0..5.925 => Some(Self::Ghz5),
            5.925..=7.125 => Some(Self::Ghz6),
            _ => None,
        }
    }

    fn ghz(self) -> &'static str {
        match self {
            Self::Ghz2_4 => "2.4",
            Self::Ghz5 => "5",
            Self::Ghz6 => "6",
        }
    }

    /// The number of the channel that Komondor counts as `index`, if the band has it as the primary
    /// of so many `bonded` channels.
    fn number(self, index: u32, bonded: u32) -> Option<u32> {
        match (self, bonded, index) {
            // Channels 5 and 9 would bond with each other, and not with 1 and 13.
            (Self::Ghz2_4, 1, 0..=3) | (Self::Ghz2_4, 2, 0 | 3) => Some(1 + 4 * index),
            (Self::Ghz2_4, ..) => None,
            (Self::Ghz6, ..) => Some(1 + 4 * index),
            (Self::Ghz5, ..) => {
                let of_run = |(first, count)| (0..count).map(move |step| first + 4 * step);
                RUNS_AT_5_GHZ
                    .into_iter()
                    .flat_map(of_run)
                    .nth(index as usize)
            }
        }
    }
}

/// What an AP's row says.
struct Wlan {
    row: usize,
    band: Band,
    primary: u32,
    bonded: u32,
    /// Whether the channels that it may use are more than those.
    is_trimmed: bool,
    /// Komondor's number for it.
    policy: u32,
}

impl Wlan {
    const PRIMARY_ONLY: u32 = 0;
    const FIRST_DYNAMIC: u32 = 3;
    const LAST_ALWAYS_MAX: u32 = 5;

    fn read(
        row: usize,
        [frequency, primary, lowest, highest, policy]: &[Source; 5],
    ) -> Result<Self, ReadError> {
        let band = frequency.read(
            row,
            "a frequency in GHz in the band of 2.4, 5 or 6",
            Band::of,
        )?;
        let band = band.unwrap_or(Band::Ghz5);
        let last = if band == Band::Ghz6 { 58 } else { 27 };
        let own = primary.count(row, "a channel from 0 to 27, or to 58 at 6 GHz", (0, last))?;
        let own = own.unwrap_or(0);
        let lowest = lowest.count(row, "a channel from 0 to the primary", (0, own))?;
        let highest = highest.count(row, "a channel from the primary up", (own, u32::MAX))?;
        let allowed = lowest.unwrap_or(own)..=highest.unwrap_or(own);
        // Without a column, Komondor takes its policy from another file.
        let policy = policy.count(row, "one of Komondor's policies, from 0", (0, 99))?;
        let policy = policy.unwrap_or(Self::FIRST_DYNAMIC - 1);

        let fits = |&count: &u32| {
            let first = own / count * count;
            allowed.contains(&first) && allowed.contains(&(first + count - 1))
        };
        let counts = (0..=MOST_BONDED.ilog2()).map(|doublings| 1 << doublings);
        let bonded = counts.take_while(fits).last().unwrap_or(1);
        let bonds = policy != Self::PRIMARY_ONLY;
        Ok(Self {
            row,
            band,
            primary: own,
            bonded: if bonds { bonded } else { 1 },
            is_trimmed: bonds && allowed.end() - allowed.start() >= bonded,
            policy,
        })
    }

    fn is_dynamic(&self) -> bool {
        self.bonded > 1 && self.policy >= Self::FIRST_DYNAMIC
    }
}

/// Replaces Komondor's band, channels and policy by columns of ours. `aps` are rows.
pub(super) fn translate_channels(
    columns: &mut Vec<Column>,
    aps: &[usize],
    header: Option<usize>,
    notes: &mut Notes,
) -> Result<(), ReadError> {
    let Some(model) = columns.iter().find(|one| one.is_headed(PRIMARY)).cloned() else {
        return Ok(());
    };
    let is_ours =
        |column: &&Column| OWN_KEYS.contains(&column.key().rsplit('.').next().unwrap_or(""));
    if let Some(own) = columns.iter().find(is_ours) {
        notes.add(header, Remark::KomondorRadioIgnored(own.heading().into()));
        return Ok(());
    }
    let sources = [FREQUENCY, PRIMARY, LOWEST, HIGHEST, POLICY];
    let sources = sources.map(|names| Source::take(columns, names));
    let wlans = aps.iter().map(|&row| Wlan::read(row, &sources));
    let mut wlans = wlans.collect::<Result<Vec<_>, _>>()?;

    notes.add(header, Remark::KomondorRadio);
    let [frequency, .., policy] = &sources;
    let mut assume = |row: Option<usize>, what| {
        notes.add(
            row.map_or(header, |row| model.line(row)),
            Remark::KomondorAssumed(what),
        );
    };
    if frequency.0.is_none() {
        assume(
            None,
            "there is no `central_freq`, so the band is taken as 5 GHz",
        );
    }
    if policy.0.is_none() && wlans.iter().any(|wlan| wlan.bonded > 1) {
        assume(
            None,
            "there is no `channel_bonding_model`, so bonding is static unless mac.bonding is set",
        );
    }
    let first =
        |holds: fn(&Wlan) -> bool| wlans.iter().find(|wlan| holds(wlan)).map(|wlan| wlan.row);
    if let row @ Some(_) = first(|wlan| wlan.is_trimmed) {
        assume(
            row,
            "here and wherever the channels allowed are not one of the standard's, the widest within them is taken",
        );
    }
    if let row @ Some(_) = first(|wlan| wlan.is_dynamic() && wlan.policy > Wlan::LAST_ALWAYS_MAX) {
        assume(
            row,
            "a `channel_bonding_model` above 5 is not modelled, and is taken as always-max",
        );
    }
    if let row @ Some(_) = first(|wlan| wlan.band.number(wlan.primary, wlan.bonded).is_none()) {
        assume(
            row,
            "2.4 GHz has no such channel, so the WLANs of that band run at 5 GHz, where signals are some 6 dB weaker",
        );
        for wlan in wlans.iter_mut().filter(|wlan| wlan.band == Band::Ghz2_4) {
            wlan.band = Band::Ghz5;
        }
    }

    let mut add = |key, cell: fn(&Wlan) -> Option<String>| {
        let cells = wlans
            .iter()
            .filter_map(|wlan| Some((wlan.row, cell(wlan)?)));
        columns.push(model.translated(key, cells));
    };
    add("standard", |_| Some("802.11ax".into()));
    add("band_ghz", |wlan| Some(wlan.band.ghz().into()));
    add("channel", |wlan| {
        Some(wlan.band.number(wlan.primary, wlan.bonded)?.to_string())
    });
    add("width_mhz", |wlan| Some((20 * wlan.bonded).to_string()));
    if policy.0.is_some() {
        add("bonding", |wlan| {
            Some(
                if wlan.is_dynamic() {
                    "dynamic"
                } else {
                    "static"
                }
                .into(),
            )
        });
    }
    Ok(())
}

/// Likewise for spatial reuse, which a colour of −1 turns off. Komondor's colours may start at 0, and
/// have no end.
pub(super) fn translate_colors(columns: &mut Vec<Column>, aps: &[usize]) -> Result<(), ReadError> {
    let source = Source::take(columns, COLOR);
    let Some(model) = &source.0 else {
        return Ok(());
    };
    let mut colors = Vec::new();
    for &row in aps {
        let is_color = |value: f64| (value.fract() == 0.0 && value >= -1.0).then_some(value);
        let color = source.read(row, "a colour, or -1 for none", is_color)?;
        colors.extend(
            color
                .filter(|&color| color >= 0.0)
                .map(|color| (row, color)),
        );
    }
    let shift = f64::from(colors.iter().any(|&(_, color)| color == 0.0));
    let cells = colors
        .iter()
        .map(|&(row, color)| (row, ((color + shift - 1.0) % COLORS + 1.0).to_string()));
    let translated = model.translated("bss_color", cells);
    if let Some(levels) = Source::take(columns, LEVEL).0 {
        let cells = colors
            .iter()
            .map(|&(row, _)| (row, levels.text(row).to_owned()));
        columns.push(levels.translated("obss_pd_dbm", cells));
    }
    columns.push(translated);
    Ok(())
}
