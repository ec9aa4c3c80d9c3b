//! Finding every vertex of a solid, extreme or not, with the orthants that are filled around it.
//!
//! A point is a vertex when its orthants are constant along no axis. Dense solids are scanned as
//! bit planes ([`planes`]); sparse ones are first cut into tiles that are dense ([`tiles`]).

mod planes;
mod tiles;

use evm_core::Error;
use evm_core::internal::{Key, Packing, mapped, par, sort};

/// A vertex of a solid of at most `4 + log2(W)` dimensions.
#[derive(Clone, Copy, Debug)]
pub struct Site<K, const W: usize> {
    pub key: K,
    /// A bit for each orthant, whose number has bit `a` set if it lies above the point on axis `a`.
    pub orthants: [u16; W],
}

/// The vertices of the solid that `keys` form, in order. It is fastest on ranked solids.
pub fn sites<K: Key, const W: usize>(
    keys: &[K],
    packing: Packing<K>,
) -> Result<Vec<Site<K, W>>, Error> {
    if packing.dims() == 1 {
        let end = |key, side| Site { key, orthants: [side; W] };
        let ends = mapped(keys.as_chunks().0, |&[lo, hi]| [end(lo, 0b10), end(hi, 0b01)])?;
        return Ok(ends.into_flattened());
    }
    let (mut sites, _hold) = par::held(tiles::sites(keys, packing)?)?;
    sort::by_key(&mut sites, |site| site.key)?;
    Ok(sites)
}

#[cfg(test)]
mod tests {
    use evm_core::internal::{RawEvm, solid_of, with_keys};
    use evm_testkit::{GAPS, for_seeds, in_dimensions, random_shape, sample, spread, stretched};

    use crate::classification::ranks::ranked;

    fn sites_of(solid: &RawEvm) -> Vec<(Vec<i128>, [u16; 16])> {
        with_keys!(solid, |keys, packing| {
            let ordinal = |key, axis| solid.chart().scale(axis).ordinal(packing.get(key, axis));
            let point = |key| (0..solid.dims()).map(|axis| ordinal(key, axis)).collect();
            super::sites(keys, packing)
                .unwrap()
                .iter()
                .map(|site| (point(site.key), site.orthants))
                .collect()
        })
    }

    #[test]
    fn nested_shells_have_the_corners_of_their_cubes() {
        let cube =
            |radius: i64| evm_core::Evm::from(evm_testkit::hyperbox([-radius; 3], [radius; 3]));
        let shells = (1..=300).fold(evm_core::Evm::new(), |all, index| all ^ cube(3 * index));
        let points = sites_of(solid_of(&shells)).into_iter().map(|site| site.0);
        assert!(points.eq(shells.vertices().map(|vertex| vertex.map(i128::from).to_vec())));
    }

    /// Without ranks the stretched solid is sparse, so tiles cut through every kind of place.
    #[test]
    fn tiles_agree_with_one_scan() {
        fn check<const N: usize>() {
            for_seeds(24, |rng| {
                let cells = sample::<N>(random_shape(12_000, rng), rng);
                let lines = spread(cells.shape, GAPS[1 + rng.below(3)], rng);
                let wide = stretched(&cells.to_evm(), &lines);
                assert_eq!(sites_of(solid_of(&wide)), sites_of(&ranked(solid_of(&wide)).unwrap()));
            });
        }
        in_dimensions!(check: 2, 3, 4, 5);
    }
}
