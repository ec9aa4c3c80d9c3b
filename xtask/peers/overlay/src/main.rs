//! Times `x_overlay` and `i_overlay`. The protocol is described in `xtask/src/peers/race.rs`.

use std::time::Instant;

fn read_boxes(path: &str) -> Vec<[i32; 4]> {
    let bytes = std::fs::read(path).expect("the boxes can be read");
    let values: Vec<_> =
        bytes.as_chunks().0.iter().map(|&value| i32::from_le_bytes(value)).collect();
    values[1..].as_chunks().0.to_vec()
}

fn report<R>(rounds: usize, work: impl Fn() -> R, answer: impl Fn(R) -> i64) {
    let mut times: Vec<f64> = Vec::new();
    loop {
        let start = Instant::now();
        let result = work();
        times.push(start.elapsed().as_secs_f64());
        if times.len() == rounds || times.iter().sum::<f64>() > 2.0 {
            let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
            let peak = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1);
            let times: Vec<_> = times.iter().map(f64::to_string).collect();
            return println!("{};{};{}", answer(result), peak.unwrap_or("0"), times.join(" "));
        }
    }
}

/// The two crates have the same names but types of their own.
macro_rules! peer {
    ($peer:ident, |$a:ident, $b:ident, $rule:ident| $overlay:expr) => {
        fn $peer(operation: &str, rounds: usize, files: &[String]) {
            use $peer::core::{fill_rule::FillRule, overlay::Overlay, overlay_rule::OverlayRule};
            use $peer::i_float::int::point::IntPoint;
            type Contours = Vec<Vec<IntPoint<i32>>>;

            let contour = |[x0, y0, x1, y1]: [i32; 4]| {
                [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(|(x, y)| IntPoint::new(x, y)).to_vec()
            };
            let overlay = |$a: &Contours, $b: &Contours, $rule| -> Contours { $overlay };
            let area = |contours: Contours| {
                let edges =
                    contours.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
                edges
                    .map(|(from, to)| i64::from(from.x) * i64::from(to.y - from.y))
                    .sum::<i64>()
                    .abs()
            };
            let load =
                |path: &String| read_boxes(path).into_iter().map(contour).collect::<Contours>();
            let merged = |contours: &Contours| overlay(contours, &Vec::new(), OverlayRule::Subject);
            let rule = match operation {
                "merge" => {
                    let boxes = load(&files[0]);
                    return report(rounds, || merged(&boxes), area);
                }
                "intersect" => OverlayRule::Intersect,
                "union" => OverlayRule::Union,
                "xor" => OverlayRule::Xor,
                _ => panic!("unknown operation {operation}"),
            };
            let (a, b) = (merged(&load(&files[0])), merged(&load(&files[1])));
            report(rounds, || overlay(&a, &b, rule), area);
        }
    };
}

peer!(x_overlay, |a, b, rule| Overlay::<i32>::with_contours(a, b)
    .overlay_contours(rule, FillRule::NonZero));
peer!(i_overlay, |a, b, rule| {
    Overlay::from_subj_and_clip(a, b)
        .overlay(rule, FillRule::NonZero)
        .into_iter()
        .flatten()
        .collect()
});

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let run = if arguments[0] == "x_overlay" { x_overlay } else { i_overlay };
    run(&arguments[1], arguments[2].parse().expect("rounds are a number"), &arguments[3..]);
}
