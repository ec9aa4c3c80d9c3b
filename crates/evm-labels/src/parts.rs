//! Numbered solids, held in whichever form they came in.

use std::sync::Arc;

use evm_bool::Operation;
use evm_bool::internal::{ANY, combine, union_all};
use evm_core::internal::{Hold, Pass, RawEvm, mapped, par, sort};
use evm_core::{CoordType, Error, Quantity};
use evm_measure::internal::content;

use crate::boxes;
use crate::runs::Runs;
use crate::share::Share;
use crate::summary::Summary;

/// Fewer than 2^32 solids of one dimension, whose ordinals are those of one type. Clones share them.
#[derive(Clone, Debug)]
pub struct Parts {
    dims: usize,
    coord_type: CoordType,
    form: Form,
}

#[derive(Clone, Debug)]
enum Form {
    Runs(Arc<Runs>),
    Solids(Arc<[RawEvm]>),
}

/// What `work` makes of each index below `count`, on threads.
///
/// # Errors
///
/// The first of `work`, or that of the context.
pub fn for_each<R: Send, E: From<Error> + Send>(
    stage: &'static str,
    count: usize,
    work: impl Fn(usize) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    let (pass, share) = (Pass::new(stage, count as u64), count.div_ceil(1 << 9).max(1));
    let _hold = Hold::items::<R>(count)?;
    let shares = par::try_map((0..count).step_by(share).collect(), |first| {
        let mut results = Vec::with_capacity(share);
        for index in first..count.min(first + share) {
            results.push(work(index)?);
            pass.advance(1)?;
        }
        Ok::<_, E>(results)
    })?;
    let mut results = Vec::with_capacity(count);
    shares.into_iter().for_each(|share| results.extend(share));
    Ok(results)
}

#[allow(clippy::missing_errors_doc, reason = "they are those of the context")]
impl Parts {
    /// These `solids`, which have `dims` axes.
    pub fn of_solids(dims: usize, coord_type: CoordType, solids: Vec<RawEvm>) -> Self {
        Parts { dims, coord_type, form: Form::Solids(solids.into()) }
    }

    /// The labels of `runs`.
    pub fn of_runs(coord_type: CoordType, runs: Runs) -> Self {
        Parts { dims: runs.order.len(), coord_type, form: Form::Runs(runs.into()) }
    }

    /// The number of axes.
    pub fn dims(&self) -> usize {
        self.dims
    }

    /// The type whose ordinals they have.
    pub fn coord_type(&self) -> CoordType {
        self.coord_type
    }

    /// How many they are.
    pub fn count(&self) -> usize {
        match &self.form {
            Form::Runs(runs) => runs.labels,
            Form::Solids(solids) => solids.len(),
        }
    }

    /// The order of the axes in which the solids come without a sort.
    pub fn order(&self) -> Vec<usize> {
        match &self.form {
            Form::Runs(runs) => runs.order.clone(),
            Form::Solids(_) => (0..self.dims).collect(),
        }
    }

    /// Call it before threads ask for solids.
    pub fn prepare(&self) -> Result<(), Error> {
        if let Form::Runs(runs) = &self.form { runs.prepare() } else { Ok(()) }
    }

    /// One of them, with its axes [permuted](RawEvm::permuted) by `order`.
    pub fn solid_in(&self, index: usize, order: &[usize]) -> Result<RawEvm, Error> {
        match &self.form {
            Form::Runs(runs) => reordered(runs.solid(index)?, &runs.order, order),
            Form::Solids(solids) => solids[index].permuted(order),
        }
    }

    /// One of them.
    pub fn solid(&self, index: usize) -> Result<RawEvm, Error> {
        self.solid_in(index, &(0..self.dims).collect::<Vec<_>>())
    }

    /// The summary of one of them, with the axes in this [`order`](Self::order).
    pub fn summary(&self, index: usize) -> Result<Summary, Error> {
        match &self.form {
            Form::Runs(runs) => match Summary::of_runs(runs, index)? {
                Some(summary) => Ok(summary),
                None => Summary::of(&runs.solid(index)?, self.coord_type),
            },
            Form::Solids(solids) => Summary::of(&solids[index], self.coord_type),
        }
    }

    /// All of them.
    pub fn solids(&self) -> Result<Arc<[RawEvm]>, Error> {
        if let Form::Solids(solids) = &self.form {
            return Ok(solids.clone());
        }
        self.prepare()?;
        Ok(for_each("building labels", self.count(), |index| self.solid(index))?.into())
    }

    /// The union of all.
    pub fn union(&self) -> Result<RawEvm, Error> {
        match &self.form {
            Form::Runs(runs) => {
                reordered(runs.union()?, &runs.order, &(0..self.dims).collect::<Vec<_>>())
            }
            Form::Solids(solids) => union_all(self.dims, solids.to_vec(), ANY),
        }
    }

    /// Only those that `is_kept`.
    pub fn select(&self, is_kept: &[bool]) -> Result<Self, Error> {
        let form = match &self.form {
            _ if !is_kept.contains(&false) => self.form.clone(),
            Form::Runs(runs) => Form::Runs(runs.select(is_kept)?.into()),
            Form::Solids(solids) => {
                let kept = solids.iter().zip(is_kept).filter(|(_, is_kept)| **is_kept);
                Form::Solids(kept.map(|(solid, _)| solid.clone()).collect())
            }
        };
        Ok(Parts { form, ..*self })
    }

    /// The content of each.
    pub fn contents(&self) -> Result<Vec<Quantity>, Error> {
        match &self.form {
            Form::Runs(runs) => mapped(&runs.contents()?, |&cells| u128::from(cells).into()),
            Form::Solids(solids) => for_each("measuring labels", solids.len(), |at| {
                content(&solids[at], self.coord_type)
            }),
        }
    }

    /// The facets on which one ends and a later one begins, sorted by the two and the axis.
    pub fn contacts(&self) -> Result<Vec<Share>, Error> {
        sorted(match &self.form {
            Form::Runs(runs) => runs.contacts()?,
            Form::Solids(solids) => boxes::contacts(solids, self.coord_type)?,
        })
    }

    /// What each shares with each of `other`, sorted by the two.
    pub fn overlaps(&self, other: &Self) -> Result<Vec<Share>, Error> {
        sorted(match (&self.form, &other.form) {
            (Form::Runs(a), Form::Runs(b)) if (&a.cells, &a.order) == (&b.cells, &b.order) => {
                a.overlaps(b)?
            }
            _ => boxes::overlaps(&self.solids()?, &other.solids()?, self.coord_type)?,
        })
    }

    /// Each solid with those of `claims` that name it, as far as they are empty and no earlier
    /// claim has them. So nothing comes to overlap.
    pub fn claim(&self, claims: Vec<(usize, RawEvm)>) -> Result<Self, Error> {
        let (owners, claims): (Vec<_>, Vec<_>) = claims.into_iter().unzip();
        let own = self.solids()?;
        let rivals: Vec<_> = own.iter().chain(&claims).cloned().collect();
        let shares = sorted(boxes::overlaps(&claims, &rivals, self.coord_type)?)?;
        let gains = for_each("settling claims", claims.len(), |claim| {
            let shares = &shares[shares.partition_point(|share| (share.a as usize) < claim)..];
            let shares = shares.iter().take_while(|share| share.a as usize == claim);
            let earlier = shares.map(|share| share.b as usize).filter(|&b| b < own.len() + claim);
            let taken = union_all(self.dims, earlier.map(|b| rivals[b].clone()).collect(), ANY)?;
            combine(&claims[claim], &taken, Operation::Difference, ANY)
        })?;
        let mut pieces: Vec<_> = own.iter().map(|solid| vec![solid]).collect();
        owners.into_iter().zip(&gains).for_each(|(owner, gain)| pieces[owner].push(gain));
        let whole = |index: usize| RawEvm::xor_all(self.dims, &pieces[index])?.admitted();
        Ok(Self::of_solids(self.dims, self.coord_type, for_each("uniting", own.len(), whole)?))
    }
}

/// A solid whose axes are permuted by `from`, with them permuted by `to` instead.
fn reordered(solid: RawEvm, from: &[usize], to: &[usize]) -> Result<RawEvm, Error> {
    if from == to {
        return Ok(solid);
    }
    let place = |axis| from.iter().position(|other| other == axis).unwrap_or(0);
    solid.permuted(&to.iter().map(place).collect::<Vec<_>>())
}

fn sorted(shares: Vec<Share>) -> Result<Vec<Share>, Error> {
    let (mut shares, _hold) = par::held(shares)?;
    sort::by_key(&mut shares, Share::key).map(|()| shares)
}
