//! The chunks of a file: models, nodes and the palette.

use std::collections::BTreeMap;

use evm_core::internal::{Hold, paced};

use super::pose::Pose;
use crate::base::work::every;
use crate::base::{Error, Place, Result};

pub(super) struct VoxModel<'a> {
    pub(super) size: [i64; 3],
    /// x, y, z and the palette index.
    pub(super) voxels: &'a [[u8; 4]],
}

pub(super) enum SceneNode {
    /// A transform or a group.
    Branch(Pose, Vec<u32>),
    Model(u32),
}

#[derive(Default)]
pub(super) struct Chunks<'a> {
    pub(super) models: Vec<VoxModel<'a>>,
    pub(super) nodes: BTreeMap<u32, SceneNode>,
    /// The colours of the indices from 1.
    pub(super) palette: &'a [[u8; 4]],
    pub(super) is_animated: bool,
    hold: Hold,
}

struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn bytes(&mut self, count: u64) -> Result<&'a [u8]> {
        let left = self.0.len();
        usize::try_from(count).ok().and_then(|count| self.0.split_off(..count)).ok_or_else(|| {
            Error::malformed(format!(
                "the chunk is cut short: it needs {count} bytes, but {left} follow"
            ))
        })
    }

    fn number(&mut self) -> Result<u32> {
        Ok(self.bytes(4)?.iter().rfold(0, |number, &byte| number << 8 | u32::from(byte)))
    }

    /// Items of `width` bytes, after their count.
    fn counted(&mut self, width: u64) -> Result<&'a [u8]> {
        let count = self.number()?;
        self.bytes(u64::from(count) * width)
    }

    fn dictionary(&mut self) -> Result<BTreeMap<&'a [u8], &'a [u8]>> {
        (0..self.number()?).map(|_| Ok((self.counted(1)?, self.counted(1)?))).collect()
    }
}

impl<'a> Chunks<'a> {
    pub(super) fn parse(file: &'a [u8]) -> Result<Self> {
        if !file.starts_with(b"VOX ") || file.get(8..12) != Some(b"MAIN") {
            return Err(Error::malformed("this is not a MagicaVoxel file").at(Place::Byte(0)));
        }
        let mut main = Fields(&file[12..]);
        let mut children = || {
            let (own, children) = (main.number()?, main.number()?);
            main.bytes(own.into())?;
            Ok((20 + u64::from(own) + u64::from(children), Fields(main.bytes(children.into())?)))
        };
        let (end, mut rest) = children().map_err(|error: Error| error.at(Place::Byte(8)))?;
        let (mut chunks, mut size) = (Self::default(), None);
        for index in 0.. {
            if rest.0.is_empty() {
                break;
            }
            every(1 << 10, index)?;
            chunks.hold.grow_to(48 * chunks.models.len() + 160 * chunks.nodes.len())?;
            let place = Place::Byte(end - rest.0.len() as u64);
            chunks.add(&mut rest, &mut size).map_err(|error| error.at(place))?;
        }
        Ok(chunks)
    }

    fn add(&mut self, rest: &mut Fields<'a>, size: &mut Option<[i64; 3]>) -> Result<()> {
        let (id, own, children) = (rest.bytes(4)?, rest.number()?, rest.number()?);
        let mut fields = Fields(rest.bytes(own.into())?);
        rest.bytes(children.into())?;
        match id {
            b"SIZE" => {
                *size = Some([fields.number()?, fields.number()?, fields.number()?].map(i64::from))
            }
            b"XYZI" => {
                let size = size.take().ok_or_else(|| Error::malformed("a model has no size"))?;
                let voxels = fields.counted(4)?.as_chunks::<4>().0;
                let is_outside =
                    |voxel: &&[u8; 4]| (0..3).any(|axis| i64::from(voxel[axis]) >= size[axis]);
                for stretch in paced(voxels) {
                    let Some(voxel) = stretch?.iter().find(is_outside) else { continue };
                    return Err(Error::malformed(format!(
                        "voxel {:?} lies outside its model of size {size:?}",
                        &voxel[..3]
                    )));
                }
                self.models.push(VoxModel { size, voxels });
            }
            b"RGBA" => self.palette = fields.0.as_chunks().0,
            b"nTRN" | b"nGRP" | b"nSHP" => {
                let number = fields.number()?;
                fields.dictionary()?;
                let node = self.node(id, fields)?;
                if self.nodes.insert(number, node).is_some() {
                    return Err(Error::malformed(format!("node {number} stands twice")));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn node(&mut self, id: &[u8], mut fields: Fields) -> Result<SceneNode> {
        if id == b"nGRP" {
            let children = fields.counted(4)?.as_chunks().0.iter().copied().map(u32::from_le_bytes);
            return Ok(SceneNode::Branch(Pose::IDENTITY, children.collect()));
        }
        if id == b"nSHP" {
            let frames = fields.number()?;
            self.is_animated |= frames > 1;
            return Ok(if frames == 0 {
                SceneNode::Branch(Pose::IDENTITY, Vec::new())
            } else {
                SceneNode::Model(fields.number()?)
            });
        }
        let (child, _reserved_and_layer, frames) =
            (fields.number()?, fields.bytes(8)?, fields.number()?);
        self.is_animated |= frames > 1;
        let frame = if frames == 0 { BTreeMap::new() } else { fields.dictionary()? };
        let text = |key: &[u8]| frame.get(key).map(|text| String::from_utf8_lossy(text));
        let pose = Pose::parse(text(b"_r").as_deref(), text(b"_t").as_deref());
        let pose =
            pose.ok_or_else(|| Error::malformed("a rotation or translation is not valid"))?;
        Ok(SceneNode::Branch(pose, vec![child]))
    }
}
