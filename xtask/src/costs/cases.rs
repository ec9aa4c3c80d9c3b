//! What the gate counts beyond the experiment's operations: morphology, classification, meshing
//! and reading.

use std::hint::black_box;
use std::io::Cursor;

use anyhow::Result;
use evm_bool::{Morphology, StructuringBox};
use evm_core::Evm;
use evm_io::{Grid, Model};
use evm_testkit::Rng;
use evm_topo::{Classify, ToPolygons, ToSurface};

use super::checkpoints::count;
use crate::trend::subjects::{Source, random_solid};

/// Counts those that apply in `dimension`, on a solid of about `size` vertices.
pub fn run(dimension: usize, source: Source, size: usize) -> Result<()> {
    match dimension {
        2 => {
            let case = Case::<2>::new(source, size)?;
            case.in_any_dimension()?;
            case.count("polygons", ToPolygons::to_polygons);
            case.read("read-gds", "gds")
        }
        3 => {
            // Sparse solids cost a hundred times as much for each vertex.
            let case =
                Case::<3>::new(source, if source == Source::Cells { size } else { size / 4 })?;
            case.in_any_dimension()?;
            case.count("non-manifold", Classify::non_manifold_elements);
            case.count("surface", ToSurface::to_surface)?;
            // The boxes' grid has hundreds of millions of cells.
            if source == Source::Cells {
                case.read("read-npy", "npy")?;
                case.read("read-nii.gz", "nii.gz")?;
                // As in a scan, most cells are then like their neighbours.
                Case { source, solid: case.solid.scale([4; 3])? }.read("read-smooth", "npy")?;
            }
            Ok(())
        }
        4 if source == Source::Cells => Case::<4>::new(source, size)?.in_any_dimension(),
        _ => Ok(()),
    }
}

struct Case<const N: usize> {
    source: Source,
    solid: Evm<i64, N>,
}

impl<const N: usize> Case<N> {
    fn new(source: Source, size: usize) -> Result<Self> {
        Ok(Case { source, solid: random_solid(source, size, &mut Rng::new(1))?.0 })
    }

    fn count<R>(&self, operation: &str, work: impl FnOnce(&Evm<i64, N>) -> R) -> R {
        let name = format!("{operation} {} {N}D", self.source);
        count(&name, self.solid.vertex_count(), || work(&self.solid))
    }

    fn in_any_dimension(&self) -> Result<()> {
        // A wider window would fill the grid of cells, or erase it.
        let by =
            StructuringBox::new([0; N], [if self.source == Source::Cells { 1 } else { 8 }; N])?;
        _ = self.count("dilate", |solid| solid.dilate(&by))?;
        _ = self.count("erode", |solid| solid.erode(&by))?;
        self.count("classify", |solid| solid.classified_vertices().map(black_box).count());
        self.read("read-evm", "evm")?;
        if N == 4 { Ok(()) } else { self.read("read-csv", "csv") }
    }

    fn read(&self, operation: &str, extension: &str) -> Result<()> {
        let (name, mut bytes) = (format!("solid.{extension}"), Vec::new());
        let model = Model::new(self.solid.clone(), Grid::default())?;
        evm_io::write_to(&mut bytes, &name, &model, &Default::default())?;
        let read = |_: &_| evm_io::read_from(Cursor::new(bytes), &*name, &Default::default());
        let loaded = self.count(operation, read)?;
        anyhow::ensure!(loaded.model.solid().to_evm()? == self.solid, "{name} came back changed");
        Ok(())
    }
}
