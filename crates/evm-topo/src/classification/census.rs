//! The configurations that an untyped solid has.

use std::collections::BTreeMap;

use evm_core::Error;
use evm_core::internal::{Hold, Key, Packing, RawEvm, checkpoint, paced, par, with_keys};
use hashbrown::HashMap;

use super::scan::{self, Site};
use super::{Configuration, EdgeType, VertexType};

/// The vertices of a solid. Few configurations recur, so each is held, and studied, once.
pub struct Census<K> {
    /// The vertices in order, each with the position of its configuration.
    pub vertices: Vec<(K, u32)>,
    pub configurations: Vec<Configuration>,
    _hold: Hold,
}

impl<K: Key> Census<K> {
    pub fn of(keys: &[K], packing: Packing<K>) -> Result<Self, Error> {
        match packing.dims() {
            dims @ ..=4 => Self::of_sites(dims, scan::sites::<K, 1>(keys, packing)?),
            dims => Self::of_sites(dims, scan::sites::<K, 16>(keys, packing)?),
        }
    }

    fn of_sites<const W: usize>(dims: usize, sites: Vec<Site<K, W>>) -> Result<Self, Error> {
        let ((sites, _sites), (mut positions, mut configurations)) =
            (par::held(sites)?, (HashMap::new(), Vec::new()));
        let (_hold, mut vertices) =
            (Hold::items::<(K, u32)>(sites.len())?, Vec::with_capacity(sites.len()));
        for sites in paced(&sites) {
            vertices.extend(sites?.iter().map(|&Site { key, orthants }| {
                let position = positions.entry(orthants).or_insert_with(|| {
                    configurations.push(Configuration::from_parts(dims, &orthants));
                    configurations.len() as u32 - 1
                });
                (key, *position)
            }));
        }
        Ok(Census { vertices, configurations, _hold })
    }

    /// Each configuration, and the number of vertices that have it.
    fn counted(&self) -> impl Iterator<Item = (&Configuration, usize)> {
        let mut counts = vec![0; self.configurations.len()];
        self.vertices.iter().for_each(|&(_, position)| counts[position as usize] += 1);
        self.configurations.iter().zip(counts)
    }

    /// The number of vertices of each type.
    pub fn vertex_types(&self) -> BTreeMap<VertexType, usize> {
        let mut types = BTreeMap::new();
        for (configuration, count) in self.counted() {
            if let Some(vertex_type) = configuration.vertex_type() {
                *types.entry(vertex_type).or_default() += count;
            }
        }
        types
    }

    /// The number of edges of each type, in 4D. What lies around an edge changes at each vertex on
    /// its line and nowhere else, so each edge is counted at its low end.
    pub fn edge_types(&self) -> BTreeMap<EdgeType, usize> {
        let (mut counts, mut types) = ([0; 256], BTreeMap::new());
        for (around, count) in self.counted() {
            let filled = around.filled_orthants().fold(0, |all, orthant| all | 1 << orthant);
            (0..4).for_each(|axis| counts[octants_above(filled, axis)] += count);
        }
        for (octants, count) in (0..).zip(counts).filter(|&(_, count)| count > 0) {
            if let Some(across) = Configuration::from_parts(3, &[octants]).vertex_type() {
                *types.entry(EdgeType(across)).or_default() += count;
            }
        }
        types
    }
}

/// The eight of the sixteen `orthants`, a bit for each, that lie above the point on `axis`.
#[inline]
fn octants_above(orthants: usize, axis: usize) -> usize {
    let (run, mask) = (1 << axis, (1 << (1 << axis)) - 1);
    (0..8 / run).fold(0, |all, at| all | (orthants >> ((2 * at + 1) * run) & mask) << (at * run))
}

/// The number of vertices of each type in the ranked `solid`.
pub fn vertex_types(solid: &RawEvm) -> Result<BTreeMap<VertexType, usize>, Error> {
    with_keys!(solid, |keys, packing| Ok(Census::of(keys, packing)?.vertex_types()))
}

/// The number of edges of each type in the ranked `solid`, which has four axes.
pub fn edge_types(solid: &RawEvm) -> Result<BTreeMap<EdgeType, usize>, Error> {
    with_keys!(solid, |keys, packing| Ok(Census::of(keys, packing)?.edge_types()))
}

/// An element that is not manifold ends in vertices that are not, so those decide.
pub fn is_manifold(solid: &RawEvm) -> Result<bool, Error> {
    for configuration in
        with_keys!(solid, |keys, packing| Census::of(keys, packing)?.configurations)
    {
        checkpoint()?;
        if !configuration.is_manifold() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The vertices of the ranked `solid`, each as its ranks and then the position of its configuration
/// in the second list.
pub fn vertices(solid: &RawEvm) -> Result<(Vec<u32>, Vec<Configuration>), Error> {
    with_keys!(solid, |keys, packing| {
        let census = Census::of(keys, packing)?;
        let len = census.vertices.len() * (packing.dims() + 1);
        let (_hold, mut records) = (Hold::items::<u32>(len)?, Vec::with_capacity(len));
        for vertices in paced(&census.vertices) {
            for &(key, position) in vertices? {
                records.extend((0..packing.dims()).map(|axis| packing.get(key, axis) as u32));
                records.push(position);
            }
        }
        Ok((records, census.configurations))
    })
}

/// The configuration at the point of these `ordinals`.
pub fn configuration_at(solid: &RawEvm, ordinals: &[i128]) -> Result<Configuration, Error> {
    let scales = ordinals.iter().enumerate().map(|(axis, &at)| (solid.chart().scale(axis), at));
    let limits: Vec<_> =
        scales.map(|(scale, at)| (scale.field_from(at), scale.field_above(at))).collect();
    // A vertex at or below the point toggles each orthant that is high wherever the two are level.
    let mut toggles = vec![false; 1 << solid.dims()];
    with_keys!(solid, |keys, packing| {
        let end = keys.partition_point(|&key| packing.get(key, 0) < limits[0].1);
        for keys in paced(&keys[..end]) {
            for &key in keys? {
                let mut axes = limits.iter().enumerate();
                let level = axes.try_fold(0, |level, (axis, &(from, above))| {
                    let field = packing.get(key, axis);
                    (field < above).then_some(level | usize::from(field >= from) << axis)
                });
                level.into_iter().for_each(|level| toggles[level] ^= true);
            }
        }
    });
    Ok(Configuration::from_fn(solid.dims(), |orthant| {
        (0..=orthant).filter(|&level| level & !orthant == 0 && toggles[level]).count() % 2 == 1
    }))
}
