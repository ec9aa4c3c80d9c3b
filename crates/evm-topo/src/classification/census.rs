//! The configurations that an untyped solid has.

use std::collections::BTreeMap;

use evm_core::Error;
use evm_core::internal::{Hold, Key, Packing, RawEvm, checkpoint, paced, par, with_keys};
use hashbrown::HashMap;

use super::scan::{self, Site};
use super::{Configuration, VertexType};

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

    /// The number of vertices of each type.
    pub fn vertex_types(&self) -> BTreeMap<VertexType, usize> {
        let (mut counts, mut types) = (vec![0; self.configurations.len()], BTreeMap::new());
        self.vertices.iter().for_each(|&(_, position)| counts[position as usize] += 1);
        for (configuration, count) in self.configurations.iter().zip(counts) {
            if let Some(vertex_type) = configuration.vertex_type() {
                *types.entry(vertex_type).or_default() += count;
            }
        }
        types
    }
}

/// The number of vertices of each type in the ranked `solid`.
pub fn vertex_types(solid: &RawEvm) -> Result<BTreeMap<VertexType, usize>, Error> {
    with_keys!(solid, |keys, packing| Ok(Census::of(keys, packing)?.vertex_types()))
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
