//! Fitting t = a·x^b by least squares on logarithms, as the paper's trendlines do.

use serde::Serialize;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct PowerLaw {
    pub a: f64,
    pub b: f64,
    /// The 95% confidence interval of `b`.
    pub b_interval: [f64; 2],
    /// The share of the variance of log t that the fit explains.
    pub r_squared: f64,
}

impl PowerLaw {
    /// The law of the `(x, t)` that are positive, if there are three or more and their x differ.
    pub fn fit(points: impl Iterator<Item = (f64, f64)>) -> Option<Self> {
        let positive = points.filter(|&(x, t)| x > 0.0 && t > 0.0);
        let logs: Vec<_> = positive.map(|(x, t)| (x.ln(), t.ln())).collect();
        if logs.len() < 3 || logs.iter().all(|point| point.0 == logs[0].0) {
            return None;
        }
        let count = logs.len() as f64;
        let sum =
            |term: &dyn Fn(f64, f64) -> f64| logs.iter().map(|&(x, t)| term(x, t)).sum::<f64>();
        let (mean_x, mean_t) = (sum(&|x, _| x) / count, sum(&|_, t| t) / count);
        let spread = sum(&|x, _| (x - mean_x).powi(2));
        let b = sum(&|x, t| (x - mean_x) * (t - mean_t)) / spread;
        let residual = sum(&|x, t| (t - mean_t - b * (x - mean_x)).powi(2));
        let total = sum(&|_, t| (t - mean_t).powi(2));
        let margin = student_quantile(logs.len() - 2) * (residual / (count - 2.0) / spread).sqrt();
        Some(PowerLaw {
            a: (mean_t - b * mean_x).exp(),
            b,
            b_interval: [b - margin, b + margin],
            r_squared: if total > 0.0 { 1.0 - residual / total } else { 1.0 },
        })
    }

    pub fn at(&self, x: f64) -> f64 {
        self.a * x.powf(self.b)
    }
}

/// The value that Student's t with this many degrees of `freedom` stays within 95% of the time.
fn student_quantile(freedom: usize) -> f64 {
    // With t = √freedom · tan(angle), the density is proportional to cos(angle)^(freedom − 1).
    const STEPS: usize = 1 << 15;
    let step = std::f64::consts::FRAC_PI_2 / STEPS as f64;
    let density = |index| ((index as f64 + 0.5) * step).cos().powf(freedom as f64 - 1.0);
    let mut left = 0.95 * (0..STEPS).map(density).sum::<f64>();
    let mut index = 0;
    while left > density(index) {
        left -= density(index);
        index += 1;
    }
    (freedom as f64).sqrt() * ((index as f64 + left / density(index)) * step).tan()
}

#[cfg(test)]
mod tests {
    use evm_testkit::Rng;

    use super::*;

    #[test]
    fn an_exact_law_is_recovered() {
        let law = PowerLaw::fit((0..50).map(|x| (x as f64, 484.02 * (x as f64).powf(1.4313))));
        let law = law.unwrap();
        assert!((law.a - 484.02).abs() < 1e-6 && (law.b - 1.4313).abs() < 1e-9);
        assert!(law.r_squared > 1.0 - 1e-12 && law.b_interval[1] - law.b_interval[0] < 1e-9);
    }

    #[test]
    fn the_interval_holds_the_true_exponent_19_times_in_20() {
        let mut rng = Rng::new(7);
        let covers = |_: &usize| {
            let mut noise = || ((0..12).map(|_| rng.unit()).sum::<f64>() - 6.0) / 5.0;
            let points = (1..=6).map(|k| 4f64.powi(k)).map(|x| (x, x.powf(1.2) * noise().exp()));
            let [low, high] = PowerLaw::fit(points).unwrap().b_interval;
            (low..high).contains(&1.2)
        };
        assert!((368..=392).contains(&(0..400).filter(covers).count()));
    }

    #[test]
    fn quantiles_are_those_of_the_tables() {
        for (freedom, expected) in [(1, 12.706), (2, 4.303), (10, 2.228), (9998, 1.960)] {
            assert!((student_quantile(freedom) - expected).abs() < 1e-3, "{freedom}");
        }
    }

    #[test]
    fn too_little_data_gives_no_fit() {
        assert!(PowerLaw::fit([(1.0, 1.0), (2.0, 2.0)].into_iter()).is_none());
        assert!(PowerLaw::fit([(3.0, 1.0), (3.0, 2.0), (3.0, 3.0)].into_iter()).is_none());
    }
}
