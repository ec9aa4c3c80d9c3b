//! Vectors of the three-dimensional world.

use std::array::from_fn;

pub(crate) type Vector = [f64; 3];

pub(crate) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn cross(a: Vector, b: Vector) -> Vector {
    from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

pub(crate) fn length(vector: Vector) -> f64 {
    vector[0].hypot(vector[1]).hypot(vector[2])
}

/// Zero stays zero.
pub(crate) fn normalised(vector: Vector) -> Vector {
    vector.map(|x| x / length(vector).max(f64::MIN_POSITIVE))
}

/// The world's axis that `vector` runs most along.
pub(crate) fn main_row(vector: Vector) -> usize {
    (1..3).fold(0, |main, row| if vector[row].abs() > vector[main].abs() { row } else { main })
}

/// The first three `steps`. A line or a plane gets further ones of length 1, at right angles.
pub(crate) fn completed(steps: &[Vector]) -> [Vector; 3] {
    let mut basis: [Vector; 3] = from_fn(|axis| steps.get(axis).copied().unwrap_or_default());
    if steps.len() < 2 {
        let is_flat = basis[0][2].abs() < basis[0][0].abs();
        let other = if is_flat { [0.0, 0.0, 1.0] } else { [1.0, 0.0, 0.0] };
        basis[1] = normalised(cross(other, basis[0]));
    }
    if steps.len() < 3 {
        basis[2] = normalised(cross(basis[0], basis[1]));
    }
    basis
}

/// The content of the cell that `steps` span, as a share of what it would be at right angles. It
/// is 0 if they span less than one axis each.
pub(crate) fn squareness(steps: &[Vector]) -> f64 {
    let [x, y, z] = completed(steps).map(normalised);
    match steps.len() {
        0 | 1 => 1.0,
        2 | 3 => dot(cross(x, y), z).abs(),
        _ => 0.0,
    }
}

/// How many of each vector of `basis` make up `vector`.
pub(crate) fn in_basis(basis: [Vector; 3], vector: Vector) -> Vector {
    from_fn(|axis| {
        let across = normalised(cross(basis[(axis + 1) % 3], basis[(axis + 2) % 3]));
        dot(vector, across) / dot(basis[axis], across)
    })
}
