//! What a command works on: one solid, or with `--each-label` many.

use std::path::Path;

use ndevm::{
    AtomicFile, CoordType, Grid, InfoOptions, Labels, Report, Result, Solid, Warning, WriteOptions,
};

pub enum Subject {
    Solid(Solid),
    Labels(Labels),
}

impl Subject {
    pub fn grid(&self) -> &Grid {
        match self {
            Self::Solid(solid) => solid.grid(),
            Self::Labels(labels) => labels.grid(),
        }
    }

    pub fn coord_type(&self) -> CoordType {
        match self {
            Self::Solid(solid) => solid.coord_type(),
            Self::Labels(labels) => labels.coord_type(),
        }
    }

    pub fn is_empty(&self) -> bool {
        match self {
            Self::Solid(solid) => solid.is_empty(),
            Self::Labels(labels) => labels.is_empty(),
        }
    }

    /// What `work` makes of the solid, or of each label.
    pub fn map(&self, work: impl Fn(Solid) -> Result<Solid> + Sync) -> Result<Self> {
        match self {
            Self::Solid(solid) => work(solid.clone()).map(Self::Solid),
            Self::Labels(labels) => labels.map(work).map(Self::Labels),
        }
    }

    pub fn info(&self, options: &InfoOptions) -> Result<Box<dyn Report>> {
        Ok(match self {
            Self::Solid(solid) => Box::new(solid.info_with(options)?),
            Self::Labels(labels) => Box::new(labels.info_with(options)?),
        })
    }

    pub fn write_to(
        &self,
        file: &mut AtomicFile,
        path: &Path,
        options: &WriteOptions,
    ) -> Result<Vec<Warning>> {
        match self {
            Self::Solid(solid) => solid.write_to(file, path, options),
            Self::Labels(labels) => labels.write_to(file, path, options),
        }
    }
}
