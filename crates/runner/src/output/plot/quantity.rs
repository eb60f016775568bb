//! A column of the results, as a picture shows it.

use dcf_plot::Estimate;

use crate::models::{Figure, Row};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Quantity(pub Figure);

impl Quantity {
    pub fn label(self) -> &'static str {
        match self.0 {
            Figure::Throughput => "Throughput (Mbit/s)",
            Figure::Ci95 => "Half-width of the interval (Mbit/s)",
            Figure::Normalized => "Normalized throughput",
            Figure::Airtime => "Share of the airtime",
            Figure::FramesPerSecond => "Frames delivered a second",
            Figure::Goodput => "Goodput (Mbit/s)",
            Figure::FailProbability => "Share of attempts that fail",
            Figure::RetryDrops => "Retry drops a second",
            Figure::QueueDrops => "Queue drops a second",
            Figure::DelayMean => "Mean delay (ms)",
            Figure::DelayP99 => "99th percentile of delay (ms)",
            Figure::LongestGap => "Longest gap (ms)",
            Figure::PhyRate => "PHY rate (Mbit/s)",
            Figure::FramesPerPpdu => "Frames in a PPDU",
            Figure::Snr => "SNR (dB)",
            Figure::MeanWidth => "Mean width (MHz)",
            Figure::LowPowerShare => "Share of PPDUs at low power",
        }
    }

    /// Whether it is the throughput in some unit, and so has the throughput's interval.
    fn is_throughput(self) -> bool {
        use Figure::{FramesPerSecond, Goodput, Normalized, Throughput};
        matches!(self.0, Throughput | Normalized | FramesPerSecond | Goodput)
    }

    /// Whether its sum over links means anything.
    pub fn adds_up(self) -> bool {
        self.is_throughput()
            || matches!(
                self.0,
                Figure::Airtime | Figure::RetryDrops | Figure::QueueDrops
            )
    }

    /// The half-width of its 95% interval.
    pub fn interval(self, row: &Row) -> Option<f64> {
        let ci95 = row.get(Figure::Ci95).filter(|_| self.is_throughput())?;
        Some(if ci95 > 0.0 {
            ci95 * row.get(self.0)? / row.mbps()
        } else {
            0.0
        })
    }

    pub fn of(self, row: &Row) -> Estimate {
        (row.get(self.0), self.interval(row)).into()
    }
}
