//! GMRES, which solves a linear system from products alone, so that no matrix is ever stored.

use super::{Budget, NgLiewError};

/// The most basis vectors kept. A system this small is solved exactly.
const MAX_BASIS: usize = 100;
/// The share of the right-hand side that may remain. Newton's next step removes it.
const TOLERANCE: f64 = 1e-4;

/// An approximate x with A·x = `b`, where `multiply` applies A and `b` is not zero.
pub(super) fn solve(
    b: &[f64],
    budget: &mut Budget,
    multiply: impl Fn(&[f64], &mut Budget) -> Result<Vec<f64>, NgLiewError>,
) -> Result<Vec<f64>, NgLiewError> {
    let size = norm(b);
    let mut basis: Vec<Vec<f64>> = vec![b.iter().map(|b| b / size).collect()];
    // The Hessenberg matrix by columns, made triangular by Givens rotations as it grows.
    let mut columns: Vec<Vec<f64>> = Vec::new();
    let mut rotations: Vec<(f64, f64)> = Vec::new();
    let mut target = vec![size];

    for k in 0..MAX_BASIS.min(b.len()) {
        budget.spend(basis.len() * b.len())?;
        let mut next = multiply(&basis[k], budget)?;
        let mut column = Vec::with_capacity(k + 1);
        for vector in &basis {
            let along = dot(&next, vector);
            add_multiple(&mut next, -along, vector);
            column.push(along);
        }
        for (i, &(cos, sin)) in rotations.iter().enumerate() {
            let (upper, lower) = (column[i], column[i + 1]);
            (column[i], column[i + 1]) = (cos * upper + sin * lower, cos * lower - sin * upper);
        }
        let rest = norm(&next);
        let pivot = norm(&[column[k], rest]);
        if !pivot.is_normal() {
            break;
        }
        let (cos, sin) = (column[k] / pivot, rest / pivot);
        column[k] = pivot;
        columns.push(column);
        rotations.push((cos, sin));
        target.push(-sin * target[k]);
        target[k] *= cos;
        if target[k + 1].abs() <= TOLERANCE * size {
            break;
        }
        basis.push(next.iter().map(|v| v / rest).collect());
    }

    let mut x = vec![0.0; b.len()];
    for (k, column) in columns.iter().enumerate().rev() {
        let weight = target[k] / column[k];
        add_multiple(&mut target, -weight, column);
        add_multiple(&mut x, weight, &basis[k]);
    }
    Ok(x)
}

pub(super) fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

pub(super) fn add_multiple(sum: &mut [f64], factor: f64, vector: &[f64]) {
    for (sum, value) in sum.iter_mut().zip(vector) {
        *sum += factor * value;
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
