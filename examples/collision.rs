//! Two moving objects as 4D solids: whether they collide, when first, and where. Needs `evm-core`
//! and `evm-bool`.

use evm_bool::{Boolean, Motion};
use evm_core::{Error, Evm, Hyperbox};

fn main() -> Result<(), Error> {
    let drone = Evm::from(Hyperbox::new([0, 0, 10], [4, 4, 12])?);
    let load = Evm::from(Hyperbox::new([20, 1, 30], [26, 5, 36])?);

    // Each step is a stretch of time and the object's offset during it. Time becomes axis 0.
    let flight = |speed: i32| drone.sweep::<4>((0..10).map(|t| (t..t + 1, [speed * t, 0, 0])));
    let descent = load.sweep::<4>((0..10).map(|t| (t..t + 1, [0, 0, -3 * t])))?;

    // At speed 3 they share x at steps 6 to 8, and z at steps 7 and 8.
    let collision = flight(3)?.first_collision::<3>(&descent).expect("they collide");
    println!("first collision at step {}: {:?}", collision.time(), collision.region().bounds());
    assert_eq!(collision.time(), 7);
    assert_eq!(*collision.region(), Hyperbox::new([21, 1, 10], [25, 4, 12])?.into());

    let all = flight(3)?.intersection(&descent).bounds().expect("they collide");
    println!("they overlap from time {} to {}", all.min()[0], all.max()[0]);
    assert_eq!(all.min()[0]..all.max()[0], 7..9);

    // At speed 4 the drone has passed by then.
    let collides = flight(4)?.overlaps(&descent);
    println!("collision at speed 4: {collides}");
    assert!(!collides);
    Ok(())
}

#[test]
fn gives_the_expected_answers() -> Result<(), Error> {
    main()
}
