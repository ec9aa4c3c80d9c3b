//! Cutting a sparse solid into tiles until each is dense on its own few coordinates.
//!
//! A tile is the solid clipped to the cells around the points that it *owns*, so neighbours overlap
//! by one cell and each sees its points as the whole solid does.

use evm_core::Error;
use evm_core::internal::{
    Block, Hold, Kernel, Key, Lattice, Packing, Pass, Task, Watch, bytes_of, checkpoint,
    clipped_keys, mapped, merge, paced, par, partitioned, push_mapped, ran, sort,
};

use super::{Site, planes};

/// A tile with the vertices of more boxes than this is seldom dense on its own coordinates.
const RANKED_UP_TO_BOXES: usize = 64;
/// The fewest vertices worth a thread.
const FORK_FROM: usize = 1 << 12;

/// The vertices of the solid of `keys`, which has two axes or more, tile by tile.
pub fn sites<K: Key, const W: usize>(
    keys: &[K],
    packing: Packing<K>,
) -> Result<Vec<Site<K, W>>, Error> {
    let pass = Pass::new("cutting tiles", keys.len() as u64);
    let mut sites = Sites { list: Vec::new(), watch: pass.watch() };
    if let Some(owned) = bounds(keys, packing)? {
        Tile { packing, keys, owned }.search(&mut sites)?;
    }
    Ok(sites.list)
}

/// What one thread has found.
struct Sites<'a, K, const W: usize> {
    list: Vec<Site<K, W>>,
    watch: Watch<'a>,
}

fn bounds<K: Key>(keys: &[K], packing: Packing<K>) -> Result<Option<Block<K>>, Error> {
    packing.hull_of_many(keys.as_chunks::<2>().0, |&[lo, hi]| Block { lo, hi })
}

#[derive(Clone, Copy)]
struct Tile<'a, K> {
    packing: Packing<K>,
    keys: &'a [K],
    /// The first and the last point that it owns.
    owned: Block<K>,
}

/// A cut just above the field `at` of `axis`.
struct Cut {
    axis: usize,
    at: u64,
    cost: f64,
}

impl<K: Key> Tile<'_, K> {
    fn search<const W: usize>(self, sites: &mut Sites<'_, K, W>) -> Result<(), Error> {
        let Tile { packing, keys, .. } = self;
        let Some(bounds) = bounds(keys, packing)? else { return Ok(()) };
        if let Some(lattice) = Task::Vertices.lattice(packing, bounds, &[keys]) {
            ran(Kernel::BitPlanes);
            let found = planes::sites(&lattice, keys)?;
            let owns_all = packing.contains(self.owned, bounds);
            return self.keep(if owns_all { found } else { self.own(found) }, sites);
        }
        ran(Kernel::Boxes);
        let Some(owned) = self.possible_vertices()? else { return Ok(()) };
        let one = packing.pack(|_| 1);
        let around = Block {
            lo: packing.max(owned.lo, bounds.lo.plus(one)).minus(one),
            hi: packing.min(owned.hi, bounds.hi.minus(one)).plus(one),
        };
        let is_near = |&&key: &&K| packing.contains(around, Block { lo: key, hi: key });
        if keys.iter().filter(is_near).count() <= keys.len() * 3 / 4 {
            let (keys, _hold) = par::held(clipped_keys(keys, packing, bounds, around)?)?;
            return Tile { packing, keys: &keys, owned }.search(sites);
        }
        let mut best: Option<Cut> = None;
        for axis in 0..packing.dims() {
            checkpoint()?;
            let (mut fields, _hold) = self.owned_fields(axis)?;
            let Some(&last) = fields.iter().max() else { return Ok(()) };
            let median = fields.len() / 2;
            sort::select(&mut fields, median, |&field| field)?;
            let at = fields[median];
            let at =
                if at < last { Some(at) } else { fields.into_iter().filter(|&f| f < at).max() };
            let cuts = at.map(|at| self.cut(axis, at)).transpose()?.into_iter().chain(best);
            best = cuts.min_by(|a, b| a.cost.total_cmp(&b.cost));
        }
        match best {
            None => self.search_ranked(true, sites).map(drop),
            Some(cut) => {
                let is_small = keys.len() <= RANKED_UP_TO_BOXES << packing.dims();
                if is_small && self.search_ranked(false, sites)? {
                    return Ok(());
                }
                self.search_halves(&cut, sites)
            }
        }
    }

    /// The owned points that can be vertices: those within the bounds of its own couplets across
    /// every axis. What merely passes through the tile, as outer shells do, lies beyond them.
    fn possible_vertices(self) -> Result<Option<Block<K>>, Error> {
        let Tile { packing, keys, owned } = self;
        let mut possible = owned;
        for mask in (0..packing.dims()).map(|axis| packing.mask(axis)) {
            let is_own = |&&key: &&K| (owned.lo & mask..=owned.hi & mask).contains(&(key & mask));
            let mut hull = None;
            for keys in paced(keys) {
                let own = keys?.iter().filter(is_own).map(|&key| Block { lo: key, hi: key });
                hull = hull.into_iter().chain(own).reduce(|a, b| packing.hull(a, b));
            }
            match hull.filter(|&hull| packing.touch(possible, hull)) {
                Some(hull) => possible = packing.common(possible, hull),
                None => return Ok(None),
            }
        }
        Ok(Some(possible))
    }

    /// Those of `found` that it owns.
    fn own<const W: usize>(self, mut found: Vec<Site<K, W>>) -> Vec<Site<K, W>> {
        found
            .retain(|site| self.packing.contains(self.owned, Block { lo: site.key, hi: site.key }));
        found
    }

    fn keep<const W: usize>(
        self,
        found: Vec<Site<K, W>>,
        sites: &mut Sites<'_, K, W>,
    ) -> Result<(), Error> {
        if sites.list.is_empty() {
            sites.watch.keep(bytes_of(&found))?;
            sites.list = found;
        } else {
            let _hold = Hold::list(&found)?;
            push_mapped(&mut sites.list, &found, |&site| site)?;
        }
        sites.watch.list(self.keys.len(), &sites.list)
    }

    fn owned_fields(self, axis: usize) -> Result<(Vec<u64>, Hold), Error> {
        let field = |key| self.packing.get(key, axis);
        let owned = field(self.owned.lo)..=field(self.owned.hi);
        let hold = Hold::items::<u64>(self.keys.len())?;
        let mut fields = Vec::with_capacity(self.keys.len());
        for keys in paced(self.keys) {
            fields.extend(keys?.iter().map(|&key| field(key)).filter(|at| owned.contains(at)));
        }
        Ok((fields, hold))
    }

    /// Rates a cut by the sizes of its halves, the section that both gain being judged from a
    /// sample of the lines along `axis`.
    fn cut(self, axis: usize, at: u64) -> Result<Cut, Error> {
        let Tile { packing, keys, .. } = self;
        let thinning = (keys.len() / 128).max(1).ilog2();
        let (mut below, mut lines) = (0, Vec::new());
        for keys in paced(keys) {
            for &key in keys? {
                let (line, is_below) = (key & !packing.mask(axis), packing.get(key, axis) <= at);
                below += usize::from(is_below);
                if (scramble(line).leading_zeros() >= thinning) & is_below {
                    lines.push(line);
                }
            }
        }
        lines.sort_unstable();
        merge::cancel_pairs(&mut lines);
        let half = |len: usize| ((len + (lines.len() << thinning)) as f64).powi(2);
        Ok(Cut { axis, at, cost: half(below) + half(keys.len() - below) })
    }

    fn search_halves<const W: usize>(
        self,
        cut: &Cut,
        sites: &mut Sites<'_, K, W>,
    ) -> Result<(), Error> {
        let (Tile { packing, keys, owned }, &Cut { axis, at, .. }) = (self, cut);
        let [below, above] = partitioned(keys, |key| packing.get(key, axis) <= at)?;
        let fewer = if below.0.len() < above.0.len() { &below.0 } else { &above.0 };
        let lines = mapped(fewer, |&key| key & !packing.mask(axis))?;
        let (section, _hold) = par::held(sort::cancelled(lines, packing)?)?;
        sites.watch.expect(2 * section.len());
        let search = |inner: (Vec<K>, Hold), lid: u64, owned, sites: &mut Sites<'_, K, W>| {
            let lid = mapped(&section, |&key| key | packing.put(axis, lid))?;
            let (keys, _hold) = par::held(merge::xor(&inner.0, &lid)?)?;
            drop((inner, lid));
            Tile { packing, keys: &keys, owned }.search(sites)
        };
        let low = Block { hi: packing.set(owned.hi, axis, at), ..owned };
        let high = Block { lo: packing.set(owned.lo, axis, at + 1), ..owned };
        if keys.len() < FORK_FROM {
            search(below, at + 1, low, sites)?;
            return search(above, at, high, sites);
        }
        let mut more = Sites { list: Vec::new(), watch: sites.watch.pass().watch() };
        let (low, high) =
            par::join(|| search(below, at + 1, low, sites), || search(above, at, high, &mut more));
        low.and(high)?;
        push_mapped(&mut sites.list, &more.list, |&site| site)?;
        sites.watch.adopt(more.list.len(), &sites.list)
    }

    /// Scans the grid of the tile's own coordinates if that is dense or `forced`, and says so.
    fn search_ranked<const W: usize>(
        self,
        forced: bool,
        sites: &mut Sites<'_, K, W>,
    ) -> Result<bool, Error> {
        let Tile { packing, keys, .. } = self;
        let distinct = |axis| {
            let mut fields: Vec<u64> = keys.iter().map(|&key| packing.get(key, axis)).collect();
            fields.dedup();
            fields.sort_unstable();
            fields.dedup();
            fields
        };
        let tables: Vec<_> = (0..packing.dims()).map(distinct).collect();
        let bounds = Block { lo: K::ZERO, hi: packing.pack(|axis| tables[axis].len() as u64 - 1) };
        let max_words = if forced {
            usize::MAX
        } else {
            keys.len() * Task::Vertices.words_per_vertex(packing.dims()) / tables[0].len()
        };
        let Some(lattice) = Lattice::new(packing, bounds, max_words) else { return Ok(false) };
        let rank = |key, axis: usize| tables[axis].partition_point(|&f| f < packing.get(key, axis));
        let ranked: Vec<K> =
            keys.iter().map(|&key| packing.pack(|axis| rank(key, axis) as u64)).collect();
        let mut found = planes::sites(&lattice, &ranked)?;
        for site in &mut found {
            site.key = packing.pack(|axis| tables[axis][packing.get(site.key, axis) as usize]);
        }
        self.keep(self.own(found), sites).map(|()| true)
    }
}

/// A hash whose leading bits depend on all of `key`.
#[inline]
fn scramble<K: Key>(key: K) -> u64 {
    (0..size_of::<K>() as u32 / 8).fold(1, |hash: u64, word| {
        let mixed = (hash ^ (key >> (64 * word)).low_u64()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed ^ mixed >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9)
    })
}
