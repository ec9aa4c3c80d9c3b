use evm_core::{Error, Evm};
use evm_testkit::{Cells, for_all, hyperbox, scenes, stretched};

fn without<T: Clone, const N: usize, const M: usize>(array: &[T; N], axis: usize) -> [T; M] {
    std::array::from_fn(|index| array[index + usize::from(index >= axis)].clone())
}

fn check<const N: usize, const M: usize>() {
    for_all(24, (scenes::<N, 1>(&[600]), 0..N), |(scene, axis)| {
        let (shape, lines) = (scene.shape(), scene.lines());
        let ([cells], [solid]) = (scene.cells(), scene.solids());
        let layer = |at: i64| {
            let filled = |cell: [i64; M]| {
                cells.get(std::array::from_fn(|a| {
                    if a == axis { at } else { cell[a - usize::from(a > axis)] }
                }))
            };
            stretched(
                &Cells::from_fn(without(&shape, axis), filled).to_evm(),
                &without(&lines, axis),
            )
        };
        let mut couplets = Vec::new();
        for (index, &at) in (0..).zip(&lines[axis]) {
            assert_eq!(solid.section_at(axis, at), Ok(layer(index)));
            assert_eq!(solid.section_at(axis, at - 1), Ok(layer(index - 1)));
            couplets.push((at, layer(index) ^ layer(index - 1)));
        }
        couplets.retain(|(_, couplet)| !couplet.is_empty());
        assert_eq!(solid.couplets(axis).unwrap().collect::<Vec<_>>(), couplets);

        let sections: Vec<_> = solid.sections::<M>(axis).unwrap().collect();
        assert!(
            sections
                .iter()
                .map(|(range, _)| range.end)
                .eq(couplets.iter().skip(1).map(|couplet| couplet.0))
        );
        assert_eq!(Evm::from_sections(axis, sections.clone()).unwrap(), solid);
        let prisms =
            sections.into_iter().map(|(range, section)| section.extrude(axis, range).unwrap());
        assert!(solid.slices(axis).unwrap().eq(prisms.filter(|prism| !prism.is_empty())));
    });
}

#[test]
fn couplets_sections_and_slices_match_the_layers_of_cells() {
    check::<2, 1>();
    check::<3, 2>();
    check::<4, 3>();
    check::<6, 5>();
}

#[test]
fn the_slices_of_a_line_are_its_segments() {
    let segments = [hyperbox([0], [2]), hyperbox([5], [6])].map(Evm::from);
    assert!((&segments[0] ^ &segments[1]).slices(0).unwrap().eq(segments));
}

#[test]
fn bad_axes_and_ranges_are_refused() {
    let bar = Evm::from(hyperbox([0], [1]));
    let square = bar.extrude::<2>(1, 4..6).unwrap();
    assert_eq!(square, Evm::from(hyperbox([0, 4], [1, 6])));
    assert!(matches!(
        square.section_at::<1>(2, 0),
        Err(Error::NoSuchAxis { axis: 2, dimension: 2, .. })
    ));
    assert!(matches!(
        bar.extrude::<2>(0, std::ops::Range { start: 3, end: 1 }),
        Err(Error::MinAboveMax { .. })
    ));
    assert_eq!(bar.extrude::<2>(0, 3..3), Ok(Evm::new()));
    let overlapping = Evm::<_, 2>::from_sections(0, [(0..2, bar.clone()), (1..3, bar)]);
    assert!(matches!(overlapping, Err(Error::OverlappingSections { index: 1, .. })));
}
