//! Shards: every Nth point of a sweep, as a CSV that says which shard it is.
//!
//! Format 1 adds two columns. `point` is the point's index. The last is headed
//! `shard-v1:K/N:POINTS:FINGERPRINT` and counts the point's remaining lines, so that a cut file
//! shows. A point without rows has one line with an empty `model`.

use std::fmt;
use std::str::FromStr;

use super::csv::{Lines, put_row};
use crate::models::Outcome;
use crate::plan::Plan;

const TAG: &str = "shard-v1";

/// Shard K of N, from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    pub number: usize,
    pub count: usize,
}

impl Shard {
    pub const ONLY: Self = Self {
        number: 1,
        count: 1,
    };

    /// Taking turns spreads a sweep whose points grow dearer evenly over the shards.
    pub fn points(self, all: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        (self.number - 1..all).step_by(self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parse = |(k, n): (&str, &str)| Some((k.trim().parse().ok()?, n.trim().parse().ok()?));
        match text.split_once('/').and_then(parse) {
            Some((number, count)) if (1..=count).contains(&number) && count <= 1_000_000 => {
                Ok(Self { number, count })
            }
            _ => Err("write K/N with K from 1 to N and N up to 1,000,000, as in 2/3".into()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

/// What the last heading of a shard says.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Label {
    pub shard: Shard,
    pub points: usize,
    pub fingerprint: String,
}

impl Label {
    pub fn columns(&self) -> [String; 2] {
        [
            "point".into(),
            format!("{TAG}:{}:{}:{}", self.shard, self.points, self.fingerprint),
        ]
    }

    pub fn parse(heading: &str) -> Option<Self> {
        let [TAG, shard, points, fingerprint] = heading.split(':').collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(Self {
            shard: shard.parse().ok()?,
            points: points.parse().ok()?,
            fingerprint: fingerprint.into(),
        })
    }
}

pub fn lines(plan: &Plan, outcome: &Outcome) -> Vec<u8> {
    let (mut lines, count) = (Lines::new(), outcome.rows.len().max(1));
    for at in 0..count {
        put_row(&mut lines, plan, outcome, outcome.rows.get(at));
        lines.end([outcome.point, count - 1 - at].map(|number| number.to_string()));
    }
    lines.bytes()
}
