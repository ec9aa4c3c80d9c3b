//! Headers whose boxes are not pairs of a minimum and a maximum, as usual programs write them.

use super::names::Named;
use crate::base::Boxes;

/// For each way to name a box's first half: its names on each axis, and what it is. A bare `x` is a
/// corner in some programs and the centre in others.
const STARTS: [([&[&str]; 3], Option<Boxes>); 4] = [
    ([&["bx"], &["by"], &["bz"]], Some(Boxes::Size)),
    (
        [
            &["left", "xmin", "minx", "x0", "x1"],
            &["top", "ymin", "miny", "y0", "y1"],
            &["zmin", "minz", "z0", "z1"],
        ],
        Some(Boxes::Size),
    ),
    (
        [
            &["xcenter", "xcentre", "centerx", "centrex", "cx", "xc"],
            &["ycenter", "ycentre", "centery", "centrey", "cy", "yc"],
            &["zcenter", "zcentre", "centerz", "centrez", "cz", "zc"],
        ],
        Some(Boxes::Centre),
    ),
    ([&["x"], &["y"], &["z"]], None),
];

const SIZES: [&[&str]; 3] = [
    &["w", "width", "bwidth", "dx", "sizex", "xsize"],
    &["h", "height", "bheight", "dy", "sizey", "ysize"],
    &["d", "depth", "bdepth", "dz", "sizez", "zsize"],
];

/// The columns of such a header. `simple` has its `names` simplified, and `first` the numbers below.
pub(super) fn find(names: &[&str], simple: &[String], first: &[Option<f64>]) -> Option<Named> {
    let is_box = |column: usize| names[column].to_lowercase().starts_with("bbox");
    // A box's own `bbox_width` comes before its image's `width`.
    let column = |words: &[&str]| {
        let columns = (0..names.len()).filter(|&column| words.contains(&&*simple[column]));
        columns.min_by_key(|&column| !is_box(column))
    };
    let coco = column(&["imageid", "categoryid", "iscrowd"]).and(Some(Boxes::Size));

    let numbered =
        (0..).map_while(|at| column(&[&at.to_string()]).filter(|&column| is_box(column)));
    let numbered: Vec<_> = numbered.collect();
    if !numbered.is_empty() && numbered.len() % 2 == 0 {
        // scikit-image writes `bbox-0`, of which R makes `bbox.0`.
        let is_regionprops = names[numbered[0]].contains(['-', '.']);
        return Some(Named::new(numbered, is_regionprops.then_some(Boxes::Corners).or(coco)));
    }
    if let Some(list) = column(&[""]).filter(|&column| is_box(column)) {
        return Some(Named::new(vec![list], coco));
    }

    // `top` is the low end in a picture and the high end on a map.
    let side = |low, high| {
        let (low, high) = column(low).zip(column(high))?;
        let number = |column: usize| first.get(column).copied().flatten();
        Some(if number(low) > number(high) { [high, low] } else { [low, high] })
    };
    let across = column(&["left", "west"]).zip(column(&["right", "east"]));
    if let Some(((left, right), [low, high])) =
        across.zip(side(&["top", "south"], &["bottom", "north"]))
    {
        return Some(Named::new(vec![left, low, right, high], Some(Boxes::Corners)));
    }

    STARTS.iter().find_map(|(starts, form)| {
        let halves = (0..3).map_while(|axis| column(starts[axis]).zip(column(SIZES[axis])));
        let (starts, sizes): (Vec<_>, Vec<_>) = halves.unzip();
        let form = form.or(starts.iter().all(|&column| is_box(column)).then_some(Boxes::Size));
        (starts.len() > 1).then(|| Named::new([starts, sizes].concat(), form))
    })
}
