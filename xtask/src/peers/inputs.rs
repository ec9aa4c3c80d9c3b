//! The workloads, and the files in which each contender gets them.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use evm_core::AnyEvm;
use evm_io::{Model, ReadOptions, WriteOptions};
use evm_testkit::{Rng, random_boxes};

use super::contenders::Field;
use super::worker;
use crate::workspace::output_of;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Sides up to 100, at a density that does not depend on the count.
    Random,
    /// The same, with every coordinate multiplied by a float.
    Floats,
    /// A thousand times as long as thin, crossing each other, on almost all distinct coordinates.
    Wires,
    /// Large, so that most lie on top of each other.
    Pile,
    /// The walls of concentric shells.
    Nested,
    /// From the origin to the points of a falling diagonal.
    Staircase,
    /// Slabs along axis 0 that grow on axis 1 and shrink on the others.
    Terraces,
    /// Cells of side 2 with an even sum of indices, moved by the seed.
    Checkerboard,
    /// Half of the unit cells of a cube.
    Noise,
}

#[derive(Clone, Copy, Debug)]
pub enum Input {
    Boxes {
        kind: Kind,
        dims: usize,
        count: usize,
        seed: u64,
    },
    /// A layer of the chip.
    Layer(&'static str),
    /// A file with its selector, and how far the solid is moved along every axis.
    Volume(&'static str, i64),
    /// A file that `labels.py` makes from its name.
    Made(&'static str),
}

pub fn pair(kind: Kind, dims: usize, count: usize) -> Vec<Input> {
    [0, 1].map(|seed| Input::Boxes { kind, dims, count, seed }).to_vec()
}

/// The low and then the high corner of each box.
fn generate<const N: usize>(kind: Kind, count: usize, seed: u64) -> Vec<i64> {
    let (rng, k, shift) = (&mut Rng::new(seed), count as i64, seed as i64);
    let side = (2.0 * count as f64).powf(1.0 / N as f64).round() as usize;
    let cells = || evm_testkit::Cells::<N>::positions([side; N]);
    let boxes: Vec<[[i64; N]; 2]> = match kind {
        Kind::Random | Kind::Floats => {
            random_boxes::<N>(count, rng).iter().map(|b| [b.min(), b.max()]).collect()
        }
        Kind::Wires => {
            let (space, gap) = (1 << 30, (1 << 30) / side as i64);
            let wire = |_| {
                let (min, along): ([i64; N], _) =
                    (std::array::from_fn(|_| rng.between(0, space)), rng.below(N));
                let length = if N == 2 { 4 * gap } else { 10 * gap };
                [
                    min,
                    std::array::from_fn(|axis| {
                        min[axis] + if axis == along { length } else { length / 1000 }
                    }),
                ]
            };
            (0..count).map(wire).collect()
        }
        Kind::Pile => (0..count)
            .map(|_| {
                [0, 1 << 19].map(|from| std::array::from_fn(|_| from + rng.between(0, 1 << 18)))
            })
            .collect(),
        Kind::Nested => {
            let wall = |index: i64| {
                let (radius, axis) =
                    (4 * (1 + index / (2 * N as i64)) + shift, index as usize / 2 % N);
                let (mut min, mut max) = ([-radius; N], [radius; N]);
                if index % 2 == 0 {
                    max[axis] = 2 - radius
                } else {
                    min[axis] = radius - 2
                }
                [min, max]
            };
            (0..k).map(wall).collect()
        }
        Kind::Staircase => {
            let step = |index| {
                std::array::from_fn(|axis| {
                    if axis == 0 { 2 * index + shift } else { 2 * (k - index) + 2 - shift }
                })
            };
            (1..=k).map(|index| [[0; N], step(index)]).collect()
        }
        Kind::Terraces => {
            let slab = |index: i64| {
                let high = |axis| if axis < 2 { 2 * index + 2 + shift } else { 2 * (k - index) };
                [
                    std::array::from_fn(|axis| if axis == 0 { 2 * index + shift } else { 0 }),
                    std::array::from_fn(high),
                ]
            };
            (0..k).map(slab).collect()
        }
        Kind::Checkerboard => {
            let black = cells().filter(|cell| cell.iter().sum::<i64>() % 2 == 0);
            black.map(|cell| [0, 1].map(|end| cell.map(|x| 2 * (x + end) + shift))).collect()
        }
        Kind::Noise => {
            cells().filter(|_| rng.chance(0.5)).map(|cell| [cell, cell.map(|x| x + 1)]).collect()
        }
    };
    boxes.into_flattened().into_flattened()
}

/// Makes each file once and keeps it for later runs.
pub struct Store<'a> {
    field: &'a Field,
    data: Option<PathBuf>,
}

impl<'a> Store<'a> {
    pub fn new(field: &'a Field, data: Option<PathBuf>) -> Self {
        Store { field, data }
    }

    fn cached(
        &self,
        input: &Input,
        extension: &str,
        make: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<PathBuf> {
        let words = format!("{input:?}");
        let words: Vec<_> =
            words.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let path = self.field.folder.join(format!("{}.{extension}", words.join("-")));
        if !path.exists() {
            let partial = self.field.folder.join(format!("partial.{extension}"));
            make(&partial)?;
            std::fs::rename(partial, &path)?;
        }
        Ok(path)
    }

    /// The file that a user would have, with its selector.
    pub fn source(&self, input: &Input) -> Result<PathBuf> {
        let data = || self.data.as_deref().context("missing: the real files, which --data names");
        match *input {
            Input::Layer(layer) => {
                Ok(data()?.join(format!("gds/user_project_wrapper.gds.gz:layer={layer}")))
            }
            Input::Volume(file, _) => Ok(data()?.join(file)),
            Input::Made(name) => self.cached(input, &name[name.len() - 3..], |path| {
                let mut python = self.field.python("labels.py")?;
                python.args(["make", name]).arg(path);
                output_of(python.args(name.ends_with("nii").then(data).transpose()?)).map(drop)
            }),
            Input::Boxes { .. } => self.cached(input, "csv", |path| {
                let (dims, values) = worker::read_boxes(&self.boxes(input)?)?;
                let mut text = String::new();
                for (index, value) in (1..).zip(values) {
                    write!(text, "{value}{}", if index % (2 * dims) == 0 { '\n' } else { ',' })?;
                }
                Ok(std::fs::write(path, text)?)
            }),
        }
    }

    /// Little-endian `i32`: the dimension, then the corners of boxes that may overlap.
    pub fn boxes(&self, input: &Input) -> Result<PathBuf> {
        self.cached(input, "boxes", |path| match *input {
            Input::Boxes { kind, dims, count, seed } => {
                let corners = worker::in_dimension!(dims, N => generate::<N>(kind, count, seed));
                let values = std::iter::once(dims as i64).chain(corners).map(i32::try_from);
                let bytes = values
                    .map(|value| value.map(i32::to_le_bytes))
                    .collect::<Result<Vec<_>, _>>()?;
                Ok(std::fs::write(path, bytes.as_flattened())?)
            }
            Input::Layer(_) => {
                let source = self.source(input)?;
                output_of(self.field.python("shapes.py")?.arg("flatten").arg(source).arg(path))
                    .map(drop)
            }
            Input::Volume(..) | Input::Made(_) => bail!("a volume has no list of boxes"),
        })
    }

    /// The solid as `.evm`.
    pub fn solid(&self, input: &Input) -> Result<PathBuf> {
        self.cached(input, "evm", |path| {
            let model = if let Input::Volume(_, shift) = *input {
                let source = evm_io::Input::parse(self.source(input)?)?;
                let (solid, grid) = evm_io::read(source, &ReadOptions::default())?.model.into_parts();
                Model::new(solid.to_evm::<i64, 3>()?.translate([shift; 3])?, grid)?
            } else {
                let (dims, values) = worker::read_boxes(&self.boxes(input)?)?;
                let solid: AnyEvm = worker::in_dimension!(dims, N => match input {
                    Input::Boxes { kind: Kind::Floats, .. } => worker::merged::<f64, N>(&values, worker::as_float)?.into(),
                    _ => worker::merged::<i32, N>(&values, |value| value)?.into(),
                });
                Model::from(solid)
            };
            evm_io::write(path, &model, &WriteOptions::default())?;
            Ok(())
        })
    }

    /// The cells as `.npy`.
    pub fn array(&self, input: &Input) -> Result<PathBuf> {
        self.cached(input, "npy", |path| {
            let model = evm_io::read(self.solid(input)?, &ReadOptions::default())?.model;
            evm_io::write(path, &model, &WriteOptions::default())?;
            Ok(())
        })
    }
}
