//! Prints tables of ratios, each measured in one interleaved run.
//!
//! `cargo bench` runs every section; `cargo bench -- fov lines` only those named. The peer of `height` needs
//! `--features xdraw`. The Bevy plugin has a package of its own, in `bevy`.

mod fog;
mod fov;
mod growth;
mod height;
mod lines;
mod lines_3d;
mod many;
mod maps;
mod measure;
mod mixes;
mod movement;
mod paths;
mod peers;
mod perception;
mod rules;
mod scenes;
mod storeys;
mod stress;
mod tactics;
mod threads;
mod tilings;

use std::process::ExitCode;

const SECTIONS: &[(&str, fn())] = &[
    ("scenes", scenes::costs),
    ("mixes", mixes::costs),
    ("fov", fov::against_peers),
    ("many", many::on_one_thread),
    ("pairs", lines::pair_queries),
    ("lines", lines::walkers),
    ("lines_3d", lines_3d::walkers),
    ("threads", threads::speed_ups),
    ("fog", fog::costs),
    ("perception", perception::costs),
    ("rules", rules::costs),
    ("height", height::costs),
    ("tactics", tactics::costs),
    ("storeys", storeys::costs),
    ("movement", movement::costs),
    ("paths", paths::costs),
    ("tilings", tilings::costs),
    ("growth", growth::costs),
];

fn main() -> ExitCode {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let names: Vec<&str> = SECTIONS.iter().map(|(name, _)| *name).collect();
    if let Some(unknown) = wanted.iter().find(|word| !names.contains(&word.as_str())) {
        eprintln!("no section is called '{unknown}'; there are: {}", names.join(", "));
        return ExitCode::FAILURE;
    }
    for (name, run) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            run();
        }
    }
    ExitCode::SUCCESS
}
