//! Finding the pairs of points that lie close together.

/// The index pairs `(a, b)`, `a < b`, of points at most `range` apart, in ascending order.
///
/// Returns `None` once there are more than `limit` pairs, or if the indices do not fit in `u32`.
/// A point that is not finite is near nothing. The time is near-linear in points plus pairs,
/// since a point is compared only with those in its own and the adjoining cells.
pub fn pairs_within(points: &[(f64, f64)], range: f64, limit: usize) -> Option<Vec<(u32, u32)>> {
    let mut finite: Vec<u32> = (0..u32::try_from(points.len()).ok()?).collect();
    let point = |index: u32| points[index as usize];
    finite.retain(|&index| point(index).0.is_finite() && point(index).1.is_finite());
    if range.is_nan() || range < 0.0 {
        return Some(Vec::new());
    }
    let columns = bands(finite.iter().map(|&index| point(index).0).collect(), range);
    let rows = bands(finite.iter().map(|&index| point(index).1).collect(), range);
    let mut placed: Vec<((i64, i64), u32)> = columns.into_iter().zip(rows).zip(finite).collect();
    placed.sort_unstable();

    let mut pairs = Vec::new();
    for (at, &((column, row), a)) in placed.iter().enumerate() {
        let before = |cell| placed.partition_point(|&(other, _)| other < cell);
        // Looking only forwards in the sorted order meets each pair once.
        let this_column = &placed[at + 1..before((column, row + 2))];
        let next_column = &placed[before((column + 1, row - 1))..before((column + 1, row + 2))];
        for &(_, b) in this_column.iter().chain(next_column) {
            let (dx, dy) = (point(a).0 - point(b).0, point(a).1 - point(b).1);
            if (dx * dx + dy * dy).sqrt() <= range {
                if pairs.len() == limit {
                    return None;
                }
                pairs.push((a.min(b), a.max(b)));
            }
        }
    }
    pairs.sort_unstable();
    Some(pairs)
}

/// Numbers the values by band, so that two at most `width` apart share a band or adjoin.
///
/// Bands start at values, because dividing by `width` would overflow or lose precision far out.
fn bands(values: Vec<f64>, width: f64) -> Vec<i64> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]));
    let mut bands = vec![0; values.len()];
    let (mut band, mut start) = (0, f64::NEG_INFINITY);
    for index in order {
        if values[index] - start > width {
            (band, start) = (band + 1, values[index]);
        }
        bands[index] = band;
    }
    bands
}
