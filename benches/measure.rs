//! Timing contenders in turns, and printing the tables.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// One pass over a case's inputs. The result keeps the work from being optimised away.
pub type Job<'a> = Box<dyn FnMut() -> u64 + 'a>;

pub fn job<'a>(pass: impl FnMut() -> u64 + 'a) -> Job<'a> {
    Box::new(pass)
}

pub fn time(job: &mut Job<'_>) -> f64 {
    let start = Instant::now();
    black_box(job());
    start.elapsed().as_nanos() as f64
}

/// The median nanoseconds of each job. They take turns, so that a slow moment hits all alike.
pub fn race_all(jobs: &mut [Job<'_>]) -> Vec<f64> {
    let mut samples = vec![Vec::new(); jobs.len()];
    jobs.iter_mut().for_each(|warm_up| _ = time(warm_up));
    let start = Instant::now();
    while samples[0].len() < 7 || start.elapsed() < Duration::from_millis(250) {
        for (job, samples) in jobs.iter_mut().zip(&mut samples) {
            samples.push(time(job));
        }
    }
    let median = |mut samples: Vec<f64>| {
        samples.sort_by(f64::total_cmp);
        samples[samples.len() / 2]
    };
    samples.into_iter().map(median).collect()
}

pub fn race<const N: usize>(mut jobs: [Job<'_>; N]) -> [f64; N] {
    race_all(&mut jobs).try_into().expect("one time for each job")
}

pub fn heading(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

/// Prints the geometric mean and the least of some ratios.
pub fn summarise(what: &str, ratios: &[f64]) {
    let mean = geometric_mean(ratios);
    let least = ratios.iter().copied().fold(f64::INFINITY, f64::min);
    println!("\n{what}: geometric mean {mean:.2}x, least {least:.2}x");
}

/// A table of times, each against the first job of its row.
pub struct Table(Vec<Vec<f64>>);

impl Table {
    pub fn costs(title: &str, columns: &[&str]) -> Self {
        heading(title, &[&["case", "unit, ns"], columns].concat());
        Self(vec![Vec::new(); columns.len()])
    }

    /// Each job does its work `count` times.
    pub fn row(&mut self, case: &str, count: usize, mut jobs: Vec<Job<'_>>) {
        let times = race_all(&mut jobs);
        print!("| {case} | {:.0} |", times[0] / count as f64);
        for (ratios, time) in self.0.iter_mut().zip(&times[1..]) {
            ratios.push(time / times[0]);
            print!(" {:.1}x |", time / times[0]);
        }
        println!();
    }

    pub fn finish(self) {
        let means: Vec<_> =
            self.0.iter().map(|ratios| format!("{:.2}x", geometric_mean(ratios))).collect();
        println!("| geometric mean | | {} |", means.join(" | "));
    }
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
