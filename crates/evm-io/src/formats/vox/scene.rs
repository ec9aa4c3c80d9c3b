//! Where the scene graph puts each model.

use evm_core::internal::checkpoint;

use super::chunks::{Chunks, SceneNode, VoxModel};
use super::pose::Pose;
use crate::base::work::Held;
use crate::base::{Error, Limits, Result, limits};

/// Each instance in the scene's order, with the pose of its model's own coordinates.
pub(super) fn instances<'a>(
    chunks: &'a Chunks<'a>,
    limits: &Limits,
) -> Result<Held<(&'a VoxModel<'a>, Pose)>> {
    let Some(&root) = chunks.nodes.keys().next() else {
        let first = chunks.models.iter().take(1).map(|model| (model, Pose::IDENTITY));
        return Ok(Held::taken(first.collect()));
    };
    let (mut placed, mut path, mut work) = (Held::new(), Vec::new(), 0);
    let mut waiting = Held::taken(vec![(root, Pose::IDENTITY, 0)]);
    while let Some((number, pose, depth)) = waiting.pop() {
        checkpoint()?;
        path.truncate(depth);
        if path.contains(&number) {
            return Err(Error::malformed(format!("node {number} contains itself")));
        }
        path.push(number);
        limits::check("depth", depth as u128, limits.depth)?;

        match chunks
            .nodes
            .get(&number)
            .ok_or_else(|| Error::malformed(format!("node {number} is missing")))?
        {
            SceneNode::Branch(own, children) => {
                // A node counts as the voxels that take as much memory, so that shared groups stay
                // bounded.
                work += 64 * children.len() as u128;
                waiting.reserve(children.len())?;
                waiting.extend(
                    children.iter().rev().map(|&child| (child, pose.after(own), depth + 1)),
                );
            }
            SceneNode::Model(index) => {
                let model = chunks.models.get(*index as usize);
                let model =
                    model.ok_or_else(|| Error::malformed(format!("model {index} is missing")))?;

                placed.push((model, pose.after(&Pose::centring(model.size))))?;
                work += model.voxels.len() as u128;
            }
        }
        limits::check("shapes", work, limits.shapes)?;
    }
    Ok(placed)
}
