//! The results of a run.

use serde::de::{self, Deserialize, Deserializer};
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Map, Value};

use crate::plan::{ColumnSet, Point};
use crate::scenario::Model;
use crate::scenario::keyword::Keyword;

macro_rules! figures {
    ($($(#[$doc:meta])* $variant:ident $column:literal,)*) => {
        /// A numeric column of the results.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Figure {
            $($(#[$doc])* $variant,)*
        }

        impl Figure {
            /// Every figure, in the order of the CSV.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name of its CSV column.
            pub fn column(self) -> &'static str {
                match self {
                    $(Self::$variant => $column,)*
                }
            }
        }
    };
}

figures! {
    /// MSDU bits delivered, in Mbit/s.
    Throughput "throughput_mbps",
    /// The half-width of the throughput's 95% interval over the replications, in Mbit/s.
    Ci95 "ci95_mbps",
    /// The throughput over that of the same link alone and saturated.
    Normalized "normalized",
    /// The share of time in the link's own exchanges.
    Airtime "airtime",
    /// Data frames delivered per second.
    FramesPerSecond "frames_per_s",
    /// Transport payload delivered, in Mbit/s.
    Goodput "goodput_mbps",
    /// Failed attempts over all attempts.
    FailProbability "fail_probability",
    /// Frames given up at the retry limit, per second.
    RetryDrops "retry_drops_per_s",
    /// Frames that found the queue full, per second.
    QueueDrops "queue_drops_per_s",
    /// The mean time from arrival to ACK, in ms.
    DelayMean "delay_mean_ms",
    /// Its 99th percentile, in ms.
    DelayP99 "delay_p99_ms",
    /// The longest time without a delivery in any replication, in ms.
    LongestGap "longest_gap_ms",
    /// The mean PHY rate of the data frames, in Mbit/s.
    PhyRate "phy_rate_mbps",
    /// The mean number of data frames in a PPDU.
    FramesPerPpdu "frames_per_ppdu",
    /// The signal-to-noise ratio at the receiver, in dB; on a relayed link, at the weakest hop.
    Snr "snr_db",
    /// The mean width of the data PPDUs, in MHz.
    MeanWidth "mean_width_mhz",
    /// The share of the data PPDUs that spatial reuse sent at a lower power.
    LowPowerShare "low_power_share",
}

/// A column of the results, after those that say which run a row is of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// [`Row::model`].
    Model,
    /// [`Row::link`].
    Link,
    /// [`Row::from`].
    From,
    /// [`Row::to`].
    To,
    /// A number.
    Figure(Figure),
}

impl Column {
    pub(crate) fn all(set: ColumnSet) -> impl Iterator<Item = Self> {
        let (basic, later) = Figure::ALL.split_at(Figure::PhyRate as usize);
        let figures = |figures: &'static [Figure]| figures.iter().copied().map(Self::Figure);
        let end = match set {
            ColumnSet::Links => Some(Self::From),
            ColumnSet::Stations => Some(Self::Figure(Figure::MeanWidth)),
            ColumnSet::Sharing => None,
        };
        [Self::Model, Self::Link]
            .into_iter()
            .chain(figures(basic))
            .chain([Self::From, Self::To])
            .chain(figures(later))
            .take_while(move |&column| Some(column) != end)
    }

    /// Its heading in the CSV.
    pub fn name(self) -> &'static str {
        match self {
            Self::Model => "model",
            Self::Link => "link",
            Self::From => "from",
            Self::To => "to",
            Self::Figure(figure) => figure.column(),
        }
    }
}

/// What one model says of one link.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The model.
    pub model: Model,
    /// The link's name.
    pub link: String,
    /// The station that the link starts at, if the results have that column.
    pub from: Option<String>,
    /// The station that it ends at.
    pub to: Option<String>,
    figures: [Option<f64>; Figure::ALL.len()],
    columns: ColumnSet,
}

impl Row {
    pub(crate) fn new(model: Model, link: &str, columns: ColumnSet) -> Self {
        Self {
            model,
            link: link.to_owned(),
            from: None,
            to: None,
            figures: [None; Figure::ALL.len()],
            columns,
        }
    }

    /// A link's row with what the scenario alone says of it.
    pub(crate) fn of(model: Model, point: &Point, link: usize) -> Self {
        let mut row = Self::new(model, point.name(link), point.columns);
        if point.columns > ColumnSet::Links {
            let name = |station| Some(point.station_name(station).to_owned());
            row.from = name(point.roster().source(link));
            row.to = name(point.roster().destination(link));
        }
        row.with(Figure::Snr, point.links[link].snr.map(|snr| snr.0))
    }

    /// A ratio with nothing to divide by is no figure.
    pub(crate) fn with(mut self, figure: Figure, value: impl Into<Option<f64>>) -> Self {
        self.figures[figure as usize] = value.into().filter(|value| value.is_finite());
        self
    }

    /// Likewise, if the results have the columns of dynamic bonding and spatial reuse.
    pub(crate) fn with_sharing(self, figure: Figure, value: f64) -> Self {
        let has_column = self.columns == ColumnSet::Sharing;
        self.with(figure, has_column.then_some(value))
    }

    /// The figure, if the model has one.
    pub fn get(&self, figure: Figure) -> Option<f64> {
        self.figures[figure as usize]
    }

    /// The cell of a column that holds text.
    pub fn text(&self, column: Column) -> Option<&str> {
        match column {
            Column::Model => Some(self.model.name()),
            Column::Link => Some(&self.link),
            Column::From => self.from.as_deref(),
            Column::To => self.to.as_deref(),
            Column::Figure(_) => None,
        }
    }

    /// The normalized throughput; 0 for a link that delivers nothing even alone.
    pub(crate) fn share(&self) -> f64 {
        self.get(Figure::Normalized).unwrap_or(0.0)
    }

    pub(crate) fn mbps(&self) -> f64 {
        self.get(Figure::Throughput).unwrap_or(0.0)
    }

    /// The half-width of the interval in normalized units.
    pub(crate) fn share_ci95(&self) -> Option<f64> {
        let ci95 = self.get(Figure::Ci95)?;
        Some(if ci95 > 0.0 {
            ci95 * self.share() / self.mbps()
        } else {
            0.0
        })
    }
}

/// Under the names of the CSV's columns.
impl Serialize for Row {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut cells = serializer.serialize_map(None)?;
        for column in Column::all(self.columns) {
            match column {
                Column::Figure(figure) => {
                    cells.serialize_entry(column.name(), &self.get(figure))?
                }
                _ => cells.serialize_entry(column.name(), &self.text(column))?,
            }
        }
        cells.end()
    }
}

/// From the CSV's columns. Other entries, such as the swept keys, are passed over.
impl<'de> Deserialize<'de> for Row {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let cells = Map::deserialize(deserializer)?;
        let cell = |column: Column| cells.get(column.name()).unwrap_or(&Value::Null);
        let wrong =
            |column: Column, error| de::Error::custom(format!("{}: {error}", column.name()));
        let text = |column| {
            Option::<String>::deserialize(cell(column)).map_err(|error| wrong(column, error))
        };

        let model = Model::read(cell(Column::Model)).map_err(de::Error::custom)?;
        let link = text(Column::Link)?.ok_or_else(|| de::Error::missing_field("link"))?;
        let from = text(Column::From)?;
        let columns = match from {
            None => ColumnSet::Links,
            _ if cells.contains_key(Figure::MeanWidth.column()) => ColumnSet::Sharing,
            _ => ColumnSet::Stations,
        };
        let mut row = Self::new(model, &link, columns);
        row.from = from;
        row.to = text(Column::To)?;
        for &figure in Figure::ALL {
            let column = Column::Figure(figure);
            let value = Option::<f64>::deserialize(cell(column));
            row = row.with(figure, value.map_err(|error| wrong(column, error))?);
        }
        Ok(row)
    }
}

/// A model's row for each link, and its doubts about them.
pub(crate) struct Solved {
    pub rows: Vec<Row>,
    pub warnings: Vec<String>,
}

impl From<Vec<Row>> for Solved {
    fn from(rows: Vec<Row>) -> Self {
        Self {
            rows,
            warnings: Vec::new(),
        }
    }
}

/// The results of one sweep point.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The point's place in the sweep, from 0. The last swept key changes fastest.
    pub point: usize,
    /// The value of each swept key, as the CSV shows it.
    pub values: Vec<String>,
    /// By model, then by link. A model that declines has no rows.
    pub rows: Vec<Row>,
    /// What was ignored or assumed, declined models, wide intervals and drift.
    pub warnings: Vec<String>,
}

impl Outcome {
    /// The rows of each model in turn.
    pub(crate) fn by_model(&self) -> impl Iterator<Item = &[Row]> {
        self.rows.chunk_by(|a, b| a.model == b.model)
    }
}

/// The row of the link that gets least.
pub(crate) fn worst(rows: &[Row]) -> Option<&Row> {
    rows.iter().min_by(|a, b| a.share().total_cmp(&b.share()))
}

pub(crate) fn total_mbps(rows: &[Row]) -> f64 {
    rows.iter().map(Row::mbps).sum()
}

pub(crate) fn shares(rows: &[Row]) -> Vec<f64> {
    rows.iter().map(Row::share).collect()
}
