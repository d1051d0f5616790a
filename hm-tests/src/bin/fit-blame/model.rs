//! A conditional logit: a candidate's chance is in proportion to the exponential of its weighed
//! features. The fit makes the right candidates likely, by gradient ascent with Adam's step sizes.

use hm_core::tooling::blame_features;

use crate::examples::{Candidate, Example};

/// Added to a program's chance before the logarithm, so that a hopeless one does not pull hard.
/// Students also change code that was not the mistake.
const NOISE: f64 = 0.3;
/// A case counts for this many programs, and has no noise.
const CASE_WEIGHT: f64 = 5.0;
/// The penalty on the squares of the weights.
const RIDGE: f64 = 0.2;
const STEPS: i32 = 600;
const STEP_SIZE: f64 = 0.1;
/// The table's weights are whole numbers of these.
const UNIT: f64 = 0.1;

pub fn fit(programs: &[&Example], cases: &[Example]) -> Vec<i32> {
    let count = blame_features().count();
    let [mut weights, mut mean, mut square] = [(); 3].map(|()| vec![0.0; count]);
    for step in 1..=STEPS {
        let mut slope: Vec<f64> = weights.iter().map(|weight| -RIDGE * weight).collect();
        programs.iter().for_each(|it| add_slope(it, &weights, (1.0, NOISE), &mut slope));
        cases.iter().for_each(|it| add_slope(it, &weights, (CASE_WEIGHT, 0.0), &mut slope));
        for (index, slope) in slope.into_iter().enumerate() {
            mean[index] = 0.9 * mean[index] + 0.1 * slope;
            square[index] = 0.99 * square[index] + 0.01 * slope * slope;
            let spread = (square[index] / (1.0 - 0.99_f64.powi(step))).sqrt() + 1e-8;
            weights[index] += STEP_SIZE * mean[index] / (1.0 - 0.9_f64.powi(step)) / spread;
        }
    }
    weights.into_iter().map(|weight| (weight / UNIT).round() as i32).collect()
}

/// Whether the heaviest candidate is right. Of equals, the first wins.
pub fn is_hit(example: &Example, weights: &[i32]) -> bool {
    let weight = |it: &&Candidate| -> i32 {
        it.features.iter().zip(weights).map(|(&value, weight)| i32::from(value) * weight).sum()
    };
    example.candidates.iter().rev().max_by_key(weight).is_some_and(|it| it.is_right)
}

/// Adds the gradient of `importance * ln(noise + the chance of a right candidate)`.
fn add_slope(
    example: &Example,
    weights: &[f64],
    (importance, noise): (f64, f64),
    slope: &mut [f64],
) {
    let odds = |it: &Candidate| {
        it.features
            .iter()
            .zip(weights)
            .map(|(&value, weight)| f64::from(value) * weight)
            .sum::<f64>()
            .exp()
    };
    let all: Vec<(&Candidate, f64)> = example.candidates.iter().map(|it| (it, odds(it))).collect();
    let total: f64 = all.iter().map(|(_, odds)| odds).sum();
    let right = all.iter().filter(|it| it.0.is_right).map(|(_, odds)| odds).sum::<f64>() / total;
    for (candidate, odds) in all.into_iter().filter(|_| right > 0.0) {
        let pull = odds / total * (f64::from(candidate.is_right) - right) / (right + noise);
        for (slope, &value) in slope.iter_mut().zip(&candidate.features) {
            *slope += importance * pull * f64::from(value);
        }
    }
}
