//! Serde support. Reading validates as the constructors do.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, SeqAccess, Visitor};
use serde::ser::SerializeTuple;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Coord, Evm, Hyperbox};

/// Serde has no implementation for arrays of a generic length.
struct Point<T, const N: usize>([T; N]);

impl<T: Serialize, const N: usize> Serialize for Point<T, N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tuple = serializer.serialize_tuple(N)?;
        self.0.iter().try_for_each(|coordinate| tuple.serialize_element(coordinate))?;
        tuple.end()
    }
}

struct PointVisitor<T, const N: usize>(PhantomData<T>);

impl<'de, T: Coord + Deserialize<'de>, const N: usize> Visitor<'de> for PointVisitor<T, N> {
    type Value = Point<T, N>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a point of {N} coordinates")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut coordinates: A) -> Result<Self::Value, A::Error> {
        let mut point = [T::default(); N];
        for (axis, slot) in point.iter_mut().enumerate() {
            *slot = coordinates
                .next_element()?
                .ok_or_else(|| de::Error::invalid_length(axis, &self))?;
        }
        Ok(Point(point))
    }
}

impl<'de, T: Coord + Deserialize<'de>, const N: usize> Deserialize<'de> for Point<T, N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(N, PointVisitor(PhantomData))
    }
}

impl<T: Coord + Serialize, const N: usize> Serialize for Evm<T, N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.vertices().map(Point))
    }
}

impl<'de, T: Coord + Deserialize<'de>, const N: usize> Deserialize<'de> for Evm<T, N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let points = Vec::<Point<T, N>>::deserialize(deserializer)?;
        Evm::from_vertices(points.into_iter().map(|point| point.0)).map_err(de::Error::custom)
    }
}

impl<T: Coord + Serialize, const N: usize> Serialize for Hyperbox<T, N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (Point(self.min()), Point(self.max())).serialize(serializer)
    }
}

impl<'de, T: Coord + Deserialize<'de>, const N: usize> Deserialize<'de> for Hyperbox<T, N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (Point(min), Point(max)) = Deserialize::deserialize(deserializer)?;
        Hyperbox::new(min, max).map_err(de::Error::custom)
    }
}
