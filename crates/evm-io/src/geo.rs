//! To and from `geo-types`.
