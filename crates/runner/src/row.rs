//! The results of a run.

use crate::Model;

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
}

/// What one model says of one link.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The model.
    pub model: Model,
    /// The link's name.
    pub link: String,
    figures: [Option<f64>; Figure::ALL.len()],
}

impl Row {
    pub(crate) fn new(model: Model, link: &str) -> Self {
        Self {
            model,
            link: link.to_owned(),
            figures: [None; Figure::ALL.len()],
        }
    }

    /// A ratio with nothing to divide by is no figure.
    pub(crate) fn with(mut self, figure: Figure, value: impl Into<Option<f64>>) -> Self {
        self.figures[figure as usize] = value.into().filter(|value| value.is_finite());
        self
    }

    /// The figure, if the model has one.
    pub fn get(&self, figure: Figure) -> Option<f64> {
        self.figures[figure as usize]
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

/// The results of one sweep point.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The point's place in the sweep, from 0. The last swept key changes fastest.
    pub point: usize,
    /// The value of each swept key, as the CSV shows it.
    pub values: Vec<String>,
    /// By model, then by link. A model that declines has no rows.
    pub rows: Vec<Row>,
    /// Broken assumptions, declined models and wide intervals.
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
