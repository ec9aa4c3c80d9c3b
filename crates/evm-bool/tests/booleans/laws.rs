use evm_bool::Boolean;
use evm_core::Evm;
use evm_testkit::{box_lists, for_all, random_boxes};

/// Defines a test that checks a law of three solids in one to six dimensions.
macro_rules! law {
    ($name:ident, |$a:pat_param, $b:pat_param, $c:pat_param| $holds:expr) => {
        #[test]
        fn $name() {
            fn check<const N: usize>() {
                let lists = box_lists(|rng| {
                    let count = 1 + rng.below(1200 >> N);
                    [(); 3].map(|()| random_boxes::<N>(count, rng))
                });
                for_all(6, lists, |boxes| {
                    let [$a, $b, $c] = &boxes.map(Evm::from_boxes);
                    assert!($holds);
                });
            }
            evm_testkit::in_dimensions!(check: 1, 2, 3, 4, 5, 6);
        }
    };
}

law!(commutativity, |a, b, _| a.union(b) == b.union(a) && a.intersection(b) == b.intersection(a));
law!(associativity, |a, b, c| a.union(b).union(c) == a.union(&b.union(c))
    && a.intersection(b).intersection(c) == a.intersection(&b.intersection(c)));
law!(distributivity, |a, b, c| a.intersection(&b.union(c))
    == a.intersection(b).union(&a.intersection(c)));
law!(idempotence, |a, _, _| a.union(a) == *a
    && a.intersection(a) == *a
    && a.difference(a).is_empty());
law!(absorption, |a, b, _| a.union(&a.intersection(b)) == *a && a.intersection(&a.union(b)) == *a);
law!(de_morgan, |a, b, c| a.difference(&b.union(c))
    == a.difference(b).intersection(&a.difference(c)));
law!(symmetric_difference, |a, b, _| a ^ b == a.difference(b).union(&b.difference(a)));
law!(inclusion, |a, b, _| a.is_subset(&a.union(b)) && !a.difference(b).overlaps(b));
law!(identity, |a, _, _| a.union(&Evm::new()) == *a && Evm::new().difference(a).is_empty());
