//! The labels of rasters against their cells, in 1D to 5D and in either order of storage.

use std::collections::{BTreeMap, BTreeSet};

use evm_testkit::{Rng, for_seeds};
use ndevm::evm_core::internal::{Kernel, kernels_of};
use ndevm::{
    CompareOptions, Context, ErrorKind, InfoOptions, Label, Labels, Operation, Radii, ReadOptions,
    Report, Solid, Style, Value,
};

use crate::cuboid;

/// The value of each cell, zero included, in row-major order.
type Volume = BTreeMap<Vec<i64>, u64>;

const VALUES: [u64; 6] = [0, 0, 1, 300, u64::MAX - 1, u64::MAX];

fn cells_of(shape: &[i64]) -> Vec<Vec<i64>> {
    let longer = |all: Vec<Vec<i64>>, &side: &i64| {
        all.iter().flat_map(|at| (0..side).map(move |last| [at, &[last][..]].concat())).collect()
    };
    shape.iter().fold(vec![vec![]], longer)
}

fn random_shape(rng: &mut Rng) -> Vec<i64> {
    let dims = rng.below(5);
    (0..=dims).map(|_| rng.between(1, [40, 12, 6, 4, 3][dims])).collect()
}

/// Runs of any length, which may span rows.
fn random_volume(shape: &[i64], rng: &mut Rng) -> Volume {
    let (change, mut value) = ([0.02, 0.3, 1.0][rng.below(3)], 0);
    let mut next = || {
        value = if rng.chance(change) { VALUES[rng.below(VALUES.len())] } else { value };
        value
    };
    cells_of(shape).into_iter().map(|cell| (cell, next())).collect()
}

fn read(volume: &Volume, shape: &[i64], order: char) -> Labels {
    let mut cells: Vec<_> = volume.iter().collect();
    if order == 'f' {
        cells.sort_by_key(|(cell, _)| cell.iter().rev().collect::<Vec<_>>());
    }
    let bytes: Vec<_> = cells.iter().flat_map(|(_, value)| value.to_le_bytes()).collect();
    let sides = shape.iter().map(i64::to_string).collect::<Vec<_>>().join("x");
    let name = format!("a.raw:shape={sides},type=uint64,order={order}");
    ndevm::read_labels_from(&bytes[..], name, &ReadOptions::default()).unwrap()
}

fn random_order(rng: &mut Rng) -> char {
    ['c', 'f'][rng.below(2)]
}

fn values(volume: &Volume) -> BTreeSet<u64> {
    volume.values().copied().filter(|&value| value != 0).collect()
}

fn solid(volume: &Volume, dims: usize, value: u64) -> Solid {
    let cells = volume.iter().filter(|(_, own)| **own == value).map(|(cell, _)| cell);
    Solid::from_boxes(dims, cells.map(|at| (at.clone(), at.iter().map(|x| x + 1).collect())))
        .unwrap()
}

fn whole(label: &Label) -> u64 {
    label.to_string().parse().unwrap()
}

#[track_caller]
fn assert_holds(labels: &Labels, volume: &Volume) {
    assert!(labels.labels().iter().map(whole).eq(values(volume)), "{labels:?} {volume:?}");
    for value in values(volume) {
        assert_eq!(labels.get(value).unwrap(), Some(solid(volume, labels.dimension(), value)));
    }
}

#[test]
fn each_label_is_measured_as_its_solid_is() {
    for_seeds(60, |rng| {
        let shape = random_shape(rng);
        let (volume, mut options) = (random_volume(&shape, rng), InfoOptions::default());
        let labels = read(&volume, &shape, random_order(rng));
        assert_holds(&labels, &volume);
        options.betti = true;
        for mut row in labels.info_with(&options).unwrap().labels {
            let mut expected =
                solid(&volume, shape.len(), whole(&row.label)).info_with(&options).unwrap();
            let centroids =
                [&mut row.result, &mut expected].map(|info| info.centroid.take().unwrap());
            assert!(centroids[0].iter().zip(&centroids[1]).all(|(a, b)| (a - b).abs() < 1e-12));
            assert_eq!(row.result, expected);
        }
    });
}

#[test]
fn compact_labels_are_measured_as_bits_and_scattered_ones_as_solids() {
    let (shape, mut rng) = ([5, 4, 200], Rng::new(2));
    let noise = cells_of(&shape).into_iter().map(|cell| (cell, rng.chance(0.6).into())).collect();
    let corners = cells_of(&[40, 40, 3])
        .into_iter()
        .map(|at| (at.clone(), (at[0] % 39 + at[1] % 39 == 0).into()));
    for (volume, shape, is_compact) in
        [(noise, shape, true), (corners.collect(), [40, 40, 3], false)]
    {
        let (labels, mut found) = (read(&volume, &shape, 'c'), None);
        assert_eq!(kernels_of(|| found = labels.info().ok()) == [Kernel::Runs], is_compact);
        assert_eq!(found.unwrap().labels[0].result, solid(&volume, 3, 1).info().unwrap());
    }
}

#[test]
fn runs_and_boxes_count_the_contacts_of_the_cells() {
    for_seeds(100, |rng| {
        let shape = random_shape(rng);
        let (volume, mut expected) = (random_volume(&shape, rng), BTreeMap::<_, u128>::new());
        for ((cell, &a), axis) in
            volume.iter().flat_map(|of| (0..shape.len()).map(move |at| (of, at)))
        {
            let mut next = cell.clone();
            next[axis] += 1;
            if let Some(&b) = volume.get(&next).filter(|&&b| a != b && a.min(b) != 0) {
                *expected.entry((a.min(b), a.max(b))).or_default() += 1;
            }
        }
        let runs = read(&volume, &shape, random_order(rng));
        assert_eq!(kernels_of(|| drop(runs.adjacency())), [Kernel::Runs]);
        for labels in [runs.map(Ok).unwrap(), runs] {
            let pairs = labels.adjacency().unwrap().pairs.iter();
            let found =
                pairs.map(|of| ((whole(&of.a), whole(&of.b)), of.contacts.to_u128().unwrap()));
            assert_eq!(found.collect::<Vec<_>>(), expected.clone().into_iter().collect::<Vec<_>>());
        }
    });
}

#[test]
fn scores_and_booleans_go_label_by_label() {
    for_seeds(80, |rng| {
        let shape = random_shape(rng);
        let [x, y] = [(); 2].map(|()| random_volume(&shape, rng));
        let [a, b] = [&x, &y].map(|volume| read(volume, &shape, random_order(rng)));
        let mut options = CompareOptions::default();
        options.distances = true;
        let of_solids = options.clone();
        options.overlaps = true;
        let scores = a.compare_with(&b, &options).unwrap();
        assert_eq!(scores.equal, x == y);
        let rows = scores.labels.unwrap();
        assert!(rows.iter().map(|row| whole(&row.label)).eq(&values(&x) | &values(&y)));
        for row in rows {
            let [p, q] = [&x, &y].map(|volume| solid(volume, shape.len(), whole(&row.label)));
            assert_eq!(row.result, p.compare_with(&q, &of_solids).unwrap());
        }
        let mut shared = BTreeMap::<_, u128>::new();
        for (&p, &q) in x.values().zip(y.values()).filter(|(p, q)| **p != 0 && **q != 0) {
            *shared.entry((p, q)).or_default() += 1;
        }
        let pairs = scores.overlaps.unwrap().iter();
        assert!(
            pairs
                .map(|of| ((whole(&of.a), whole(&of.b)), of.content.to_u128().unwrap()))
                .eq(shared)
        );

        let kept = |keeps: fn(u64, u64) -> bool| -> Volume {
            x.iter().map(|(at, &p)| (at.clone(), if keeps(p, y[at]) { p } else { 0 })).collect()
        };
        assert_holds(&a.combine(Operation::Difference, &b).unwrap(), &kept(|p, q| p != q));
        let masked = a.combine_each(Operation::Intersection, &b.to_solid().unwrap());
        assert_holds(&masked.unwrap(), &kept(|_, q| q != 0));
    });
}

#[test]
fn labels_grow_by_a_box_into_empty_cells() {
    for_seeds(40, |rng| {
        let shape = random_shape(rng);
        let volume = random_volume(&shape, rng);
        let by: Vec<_> =
            shape.iter().map(|_| rng.between(0, if shape.len() < 4 { 3 } else { 1 })).collect();
        let wider: Vec<_> = shape.iter().zip(&by).map(|(side, by)| side + 2 * by).collect();
        let nearest = |cell: Vec<i64>| {
            let cell: Vec<_> = cell.iter().zip(&by).map(|(at, by)| at - by).collect();
            let bid = |(other, &value): (&Vec<i64>, &u64)| {
                let offsets = || other.iter().zip(&cell).map(|(p, q)| (p - q).abs());
                let reaches = value != 0 && offsets().zip(&by).all(|(offset, &by)| offset <= by);
                reaches.then(|| (offsets().map(|offset| offset * offset).sum::<i64>(), value))
            };
            let owner = volume.iter().filter_map(bid).min().map_or(0, |bid| bid.1);
            (cell, owner)
        };
        let grown = read(&volume, &shape, random_order(rng)).dilate(by.clone()).unwrap();
        assert_holds(&grown, &cells_of(&wider).into_iter().map(nearest).collect());
    });
}

fn picture(rows: &[&str]) -> Labels {
    let bytes: Vec<_> = rows.concat().bytes().map(|digit| digit.saturating_sub(b'0')).collect();
    let name = format!("a.raw:shape={}x{},type=uint8", rows[0].len(), rows.len());
    ndevm::read_labels_from(&bytes[..], name, &ReadOptions::default()).unwrap()
}

#[test]
fn filling_and_closing_take_only_empty_cells() {
    let is_same = |a: Labels, b: &[&str]| a.compare(&picture(b)).unwrap().equal;
    let nested = picture(&["1111111", "1222..1", "12.2..1", "1222..1", "1111111"]);
    assert!(is_same(
        nested.fill().unwrap(),
        &["1111111", "1222111", "1222111", "1222111", "1111111"]
    ));
    let small = nested.fill_up_to(14).unwrap();
    assert!(is_same(small, &["1111111", "1222..1", "1222..1", "1222..1", "1111111"]));
    let gaps = picture(&["1.2.1.2...2"]).close([2, 0]).unwrap();
    assert!(is_same(gaps, &["11211222222"]));
}

fn named(names: [(u8, &str, usize); 2]) -> Labels {
    let label = |((value, name, layer), at): ((u8, &str, usize), i32)| {
        let mut label = Label::from(value);
        (label.name, label.layer) = (Some(name.to_owned()), layer);
        (label, cuboid([at + name.len() as i32], [20]))
    };
    Labels::from_solids(names.into_iter().zip([0, 0]).map(label)).unwrap()
}

#[test]
fn segments_are_paired_by_name_where_both_sides_share_some() {
    let first = named([(1, "liver", 0), (1, "spleen", 1)]);
    assert!(first.compare(&named([(1, "spleen", 0), (2, "liver", 0)])).unwrap().equal);
    assert!(first.compare(&named([(1, "Leber", 0), (1, "Milz..", 1)])).unwrap().equal);
    assert!(first.get(1).is_err());
    let all = first.combine(Operation::Union, &named([(1, "lung", 0), (2, "liver", 0)])).unwrap();
    let rows: Vec<_> =
        all.labels().iter().map(|of| (of.value, of.name.as_deref().unwrap())).collect();
    assert_eq!(rows, [(Value::from(1), "liver"), (1.into(), "spleen"), (2.into(), "lung")]);
}

#[test]
fn the_lower_value_comes_first_in_whatever_order_labels_stand() {
    let labels = Labels::from_solids([(9, cuboid([0], [1])), (4, cuboid([2], [3]))]).unwrap();
    let grown = labels.dilate(1).unwrap();
    assert_eq!(grown.get(4).unwrap(), Some(cuboid([1], [4])));
    let touching = Labels::from_solids([(9, cuboid([0], [2])), (4, cuboid([2], [3]))]).unwrap();
    assert_eq!(touching.adjacency().unwrap().text(Style::Csv), "a,b,contacts\n4,9,1\n");
}

#[test]
fn text_labels_are_paired_and_shown_as_text() {
    let table = |rows: &str| {
        let text = format!("room,xmin,xmax\n{rows}");
        ndevm::read_labels_from(text.as_bytes(), "a.csv:label-column=room", &Default::default())
            .unwrap()
    };
    let rooms = table("hall,0,4\n=bath,4,6.5\n");
    assert!(rooms.compare(&table("=bath,4,6.5\nhall,0,4\n")).unwrap().equal);
    assert!(!rooms.compare(&table("hall,4,6.5\n=bath,0,4\n")).unwrap().equal);
    assert_eq!(rooms.adjacency().unwrap().text(Style::Csv), "a,b,contacts\nhall,'=bath,1.0\n");
    assert_eq!(rooms.dilate(Radii::ball(1)).unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[test]
fn a_grey_image_is_refused_unless_its_values_are_asked_for() {
    let mut rng = Rng::new(1);
    let greys: Vec<_> = (0..6400).map(|at| (at % 180 + rng.below(21)) as u8).collect();
    let read = |more: &str| {
        ndevm::read_labels_from(
            &greys[..],
            format!("a.raw:shape=80x80,type=uint8{more}"),
            &Default::default(),
        )
    };
    assert!(read("").unwrap_err().to_string().contains("greys of an image"));
    let values: BTreeSet<_> = greys.iter().filter(|&&grey| grey > 0).collect();
    assert_eq!(read(",label=1..255").unwrap().len(), values.len());
    // Noise may be labels, and so may thin lines.
    for (gaps, warnings) in [(1, 1), (2, 0)] {
        let cell = |at| if at % gaps == 0 { rng.below(100) as u8 } else { 0 };
        let (cells, name): (Vec<_>, _) =
            ((0..6400).map(cell).collect(), "a.raw:shape=80x80,type=uint8");
        let labels = ndevm::read_labels_from(&cells[..], name, &Default::default()).unwrap();
        assert_eq!(labels.warnings().len(), warnings);
    }
    let some = read(",label=3+7..8").unwrap();
    assert!(some.labels().iter().map(whole).eq([3, 7, 8]));
    assert_eq!(
        some.solid(1).unwrap().content().unwrap(),
        greys.iter().filter(|&&grey| grey == 7).count() as u128
    );
}

#[test]
fn many_labels_cost_no_pairs_and_keep_to_the_context() {
    let bytes: Vec<_> = (1..=90_000_u32).flat_map(u32::to_le_bytes).collect();
    let labels =
        ndevm::read_labels_from(&bytes[..], "a.raw:shape=300x300,type=uint32", &Default::default());
    let (labels, mut options) = (labels.unwrap(), CompareOptions::default());
    assert_eq!(labels.adjacency().unwrap().count, 2 * 299 * 300);
    options.match_above = Some(0.5);
    assert_eq!(labels.compare_with(&labels, &options).unwrap().matching.unwrap().matched, 90_000);
    let tight = Context::new().with_max_memory(1 << 20);
    assert_eq!(tight.run(|| labels.adjacency()).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(tight.run(|| labels.info()).unwrap_err().kind(), ErrorKind::Limit);
}
